// The kernels that the wasm and cpu back ends of tfjs 4.22 lack or get wrong, as plain loops.
import type { KernelBackend, KernelFunc, TensorInfo } from '@tensorflow/tfjs';
import { host, tf } from '../host.js';
import {
  convolutionWindows,
  forEachTap,
  poolingWindows,
  type WindowAttributes,
  type Windows,
} from './windows.js';

type Inputs = Record<string, { shape: number[]; values: Float32Array }>;

interface Attributes extends WindowAttributes {
  filterShape: number[];
  inputShape: number[];
  numSegments: number;
}

type Kernel = (inputs: Inputs, attributes: Attributes) => [shape: number[], values: Float32Array];

const zeros = (shape: number[]) => new Float32Array(tf.util.sizeFromShape(shape));

/** For each of the outputs of max pooling, the place of its window's first largest input. */
function findLargest(x: Inputs[string], w: Windows): Int32Array {
  const channels = w.inChannels;
  const largest = new Int32Array(tf.util.sizeFromShape(w.outShape)).fill(-1);
  forEachTap(w, (input, _tap, output) => {
    for (let channel = 0; channel < channels; channel++) {
      const from = input * channels + channel;
      const to = output * channels + channel;
      if (largest[to] < 0 || x.values[from] > x.values[largest[to]]) largest[to] = from;
    }
  });
  return largest;
}

const maxPoolingSlopes: Kernel = ({ dy, input }, attributes) => {
  const largest = findLargest(input, poolingWindows(input.shape, attributes));
  const sums = zeros(input.shape);
  for (let at = 0; at < largest.length; at++) sums[largest[at]] += dy.values[at];
  return [input.shape, sums];
};

const filterSlopes: Kernel = ({ x, dy }, attributes) => {
  const g = convolutionWindows(x.shape, attributes.filterShape, attributes);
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
};

const WASM: Record<string, Kernel> = {
  // Its own three take a window that has no positive value to hold a zero.
  MaxPoolGrad: maxPoolingSlopes,
  MaxPool3DGrad: maxPoolingSlopes,
  MaxPool3D({ x }, attributes) {
    const w = poolingWindows(x.shape, attributes);
    return [w.outShape, Float32Array.from(findLargest(x, w), (at) => x.values[at])];
  },

  // Its own is wrong with strides.
  Conv3DBackpropFilterV2: filterSlopes,

  // Its own is wrong at every shape. It is also conv3dTranspose's forward pass.
  Conv3DBackpropInputV2({ dy, filter }, attributes) {
    const g = convolutionWindows(attributes.inputShape, filter.shape, attributes);
    const { inChannels, outChannels } = g;
    const sums = zeros(g.inShape);
    forEachTap(g, (input, tap, output) => {
      for (let channel = 0; channel < inChannels; channel++) {
        const from = (tap * inChannels + channel) * outChannels;
        let sum = 0;
        for (let i = 0; i < outChannels; i++) {
          sum += filter.values[from + i] * dy.values[output * outChannels + i];
        }
        sums[input * inChannels + channel] += sum;
      }
    });
    return [g.inShape, sums];
  },

  // It lacks the rest, and so cannot train convolutions or embeddings. The cpu's are far slower.
  Conv2DBackpropFilter: filterSlopes,

  DepthwiseConv2dNativeBackpropFilter({ x, dy }, attributes) {
    const g = convolutionWindows(x.shape, attributes.filterShape, attributes, true);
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
    const g = convolutionWindows(attributes.inputShape, filter.shape, attributes, true);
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

// Its own misplaces the largest value of a window whose height and width differ.
const CPU: Record<string, Kernel> = { MaxPool3DGrad: maxPoolingSlopes };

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

const ours = new WeakSet<KernelFunc>();

/** Puts them in place on those of the two back ends that are loaded by now. */
export function correctKernels(): void {
  for (const [backendName, kernels] of Object.entries({ wasm: WASM, cpu: CPU })) {
    if (!tf.findBackendFactory(backendName)) continue;
    for (const [kernelName, kernel] of Object.entries(kernels)) {
      const present = tf.getKernel(kernelName, backendName);
      if (ours.has(present?.kernelFunc)) continue;
      if (present) tf.unregisterKernel(kernelName, backendName);
      const kernelFunc: KernelFunc = ({ inputs, attrs, backend }) => {
        if (/Conv|Segment/.test(kernelName)) host.hintAtNativeSpeed?.();
        const tensors = inputs as Record<string, TensorInfo>;
        return run(kernel, tensors, attrs as unknown as Attributes, backend as KernelBackend);
      };
      ours.add(kernelFunc);
      tf.registerKernel({ kernelName, backendName, kernelFunc });
    }
  }
}
