// The gradient kernels that the wasm back end lacks, without which it cannot train convolutions or
// embeddings. The cpu back end has them, but its versions are far slower.
import type { backend_util, KernelBackend, TensorInfo } from '@tensorflow/tfjs';
import { tf } from './host.js';

type Geometry = backend_util.Conv2DInfo;
type Shape4 = [number, number, number, number];
type Inputs = Record<string, { shape: number[]; values: Float32Array }>;

interface Attributes {
  strides: number | [number, number];
  dilations?: number | [number, number];
  pad: 'valid' | 'same' | number;
  dimRoundingMode?: 'floor' | 'round' | 'ceil';
  dataFormat?: string;
  filterShape: Shape4;
  inputShape: Shape4;
  numSegments: number;
}

type Kernel = (inputs: Inputs, attributes: Attributes) => [shape: number[], values: Float32Array];

function geometry(input: number[], filter: number[], attributes: Attributes, depthwise: boolean) {
  const { strides, dilations = 1, pad, dimRoundingMode, dataFormat = 'NHWC' } = attributes;
  if (dataFormat !== 'NHWC') throw new Error('The wasm back end needs channels-last images.');
  return tf.backend_util.computeConv2DInfo(
    input as Shape4,
    filter as Shape4,
    strides,
    dilations,
    pad,
    dimRoundingMode,
    depthwise,
  );
}

/** Visits each input pixel that a filter position joins to an output pixel, by their indices. */
function forEachTap(g: Geometry, visit: (input: number, tap: number, output: number) => void) {
  for (let image = 0, output = 0; image < g.batchSize; image++) {
    for (let outRow = 0; outRow < g.outHeight; outRow++) {
      for (let outColumn = 0; outColumn < g.outWidth; outColumn++, output++) {
        for (let tap = 0; tap < g.filterHeight * g.filterWidth; tap++) {
          const down = Math.floor(tap / g.filterWidth) * g.dilationHeight;
          const across = (tap % g.filterWidth) * g.dilationWidth;
          const row = outRow * g.strideHeight - g.padInfo.top + down;
          const column = outColumn * g.strideWidth - g.padInfo.left + across;
          if (row < 0 || row >= g.inHeight || column < 0 || column >= g.inWidth) continue;
          visit((image * g.inHeight + row) * g.inWidth + column, tap, output);
        }
      }
    }
  }
}

const zeros = (shape: number[]) => new Float32Array(tf.util.sizeFromShape(shape));

const KERNELS: Record<string, Kernel> = {
  Conv2DBackpropFilter({ x, dy }, attributes) {
    const g = geometry(x.shape, attributes.filterShape, attributes, false);
    const { inChannels, outChannels } = g;
    const sums = zeros(g.filterShape);
    const slopes = dy.values;
    forEachTap(g, (input, tap, output) => {
      const from = output * outChannels;
      for (let channel = 0; channel < inChannels; channel++) {
        const value = x.values[input * inChannels + channel];
        // After a ReLU, about half of the values are zero.
        if (value === 0) continue;
        const to = (tap * inChannels + channel) * outChannels;
        for (let i = 0; i < outChannels; i++) sums[to + i] += value * slopes[from + i];
      }
    });
    return [g.filterShape, sums];
  },

  DepthwiseConv2dNativeBackpropFilter({ x, dy }, attributes) {
    const g = geometry(x.shape, attributes.filterShape, attributes, true);
    const { inChannels, outChannels } = g;
    const sums = zeros(g.filterShape);
    forEachTap(g, (input, tap, output) => {
      for (let i = 0; i < outChannels; i++) {
        const source = input * inChannels + Math.floor((i * inChannels) / outChannels);
        sums[tap * outChannels + i] += x.values[source] * dy.values[output * outChannels + i];
      }
    });
    return [g.filterShape, sums];
  },

  DepthwiseConv2dNativeBackpropInput({ dy, filter }, attributes) {
    const g = geometry(attributes.inputShape, filter.shape, attributes, true);
    const { inChannels, outChannels } = g;
    const sums = zeros(g.inShape);
    forEachTap(g, (input, tap, output) => {
      for (let i = 0; i < outChannels; i++) {
        const source = input * inChannels + Math.floor((i * inChannels) / outChannels);
        sums[source] += filter.values[tap * outChannels + i] * dy.values[output * outChannels + i];
      }
    });
    return [g.inShape, sums];
  },

  UnsortedSegmentSum({ x, segmentIds }, { numSegments }) {
    const rowShape = x.shape.slice(segmentIds.shape.length);
    const width = tf.util.sizeFromShape(rowShape);
    const sums = new Float32Array(numSegments * width);
    segmentIds.values.forEach((segment, row) => {
      if (segment < 0 || segment >= numSegments) return;
      for (let i = 0; i < width; i++) sums[segment * width + i] += x.values[row * width + i];
    });
    return [[numSegments, ...rowShape], sums];
  },
};

function run(
  kernel: Kernel,
  tensors: Record<string, TensorInfo>,
  attributes: Attributes,
  backend: KernelBackend,
): TensorInfo {
  const inputs: Inputs = {};
  for (const [name, { shape, dataId }] of Object.entries(tensors)) {
    inputs[name] = { shape, values: backend.readSync(dataId) as Float32Array };
  }
  const [shape, sums] = kernel(inputs, attributes);
  const dtype = tensors.x?.dtype === 'int32' ? 'int32' : 'float32';
  const values = dtype === 'int32' ? Int32Array.from(sums) : sums;
  return { dataId: backend.write(values, shape, dtype), shape, dtype };
}

/** Registers those kernels that wasm does not have yet. `onUse` is called whenever one runs. */
export function addWasmKernels(onUse: () => void): void {
  for (const [kernelName, kernel] of Object.entries(KERNELS)) {
    if (tf.getKernel(kernelName, 'wasm')) continue;
    tf.registerKernel({
      kernelName,
      backendName: 'wasm',
      kernelFunc({ inputs, attrs, backend }) {
        onUse();
        const tensors = inputs as Record<string, TensorInfo>;
        return run(kernel, tensors, attrs as unknown as Attributes, backend as KernelBackend);
      },
    });
  }
}
