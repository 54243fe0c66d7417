// Gradients that tfjs 4.22 gets wrong or lacks, put together from operations that every back end has.
import type { GradConfig, Tensor, Tensor4D, Tensor5D } from '@tensorflow/tfjs';
import { tf } from '../host.js';
import { poolingWindows, type WindowAttributes } from './windows.js';

type Gradient = Omit<GradConfig, 'kernelName'>;
type Correction = (original: GradConfig) => Gradient;

/**
 * A window that hangs over the edge averages fewer cells, which the gradient kernels overlook. So
 * each slope is scaled to match, and spread over an input that is padded until all windows fit.
 */
const averagePooling: Correction = (original) => ({
  ...original,
  gradFunc(dy, [x], given) {
    const w = poolingWindows(x.shape, given as unknown as WindowAttributes);
    const axes = [
      axis(w.inDepth, w.outDepth, w.filterDepth, w.strideDepth, w.padInfo.front),
      axis(w.inHeight, w.outHeight, w.filterHeight, w.strideHeight, w.padInfo.top),
      axis(w.inWidth, w.outWidth, w.filterWidth, w.strideWidth, w.padInfo.left),
    ].slice(2 - x.rank);
    if (axes.every(({ scales }) => scales.every((scale) => scale === 1))) {
      return original.gradFunc(dy, [x], given);
    }
    const byInput = () => {
      const scales = axes.reduce(
        (all, one) => all.flatMap((a) => one.scales.map((b) => a * b)),
        [1],
      );
      const scaled = tf.mul(
        dy as Tensor,
        tf.tensor(scales, [...axes.map(({ scales }) => scales.length), 1]),
      );
      const padded = tf.zeros([w.batchSize, ...axes.map(({ length }) => length), w.inChannels]);
      const valid = { ...given, pad: 'valid', dimRoundingMode: undefined as never };
      const spread = original.gradFunc(scaled, [padded], valid).x();
      return tf.slice(spread, [0, ...axes.map(({ before }) => before), 0], x.shape);
    };
    return { x: byInput };
  },
});

function axis(size: number, windows: number, width: number, stride: number, before: number) {
  const scales = Array.from({ length: windows }, (_, at) => {
    const start = at * stride - before;
    return width / Math.max(1, Math.min(size, start + width) - Math.max(0, start));
  });
  return { scales, before, length: Math.max(before + size, (windows - 1) * stride + width) };
}

/**
 * The cpu's kernels mix up rows and columns, and no back end's heeds `halfPixelCenters`. Resizing
 * is linear along each axis, so resizing an identity matrix gives the weights to send slopes back by.
 */
const resizing: Correction = (original) => ({
  ...original,
  gradFunc(dy, [images], given) {
    if (tf.getBackend() !== 'cpu' && !given.halfPixelCenters) {
      return original.gradFunc(dy, [images], given);
    }
    const shrink = (slopes: Tensor, from: number) => {
      const [rows, to, across, channels] = slopes.shape as Tensor4D['shape'];
      const identity = { images: tf.reshape(tf.eye(from), [1, from, 1, from]) };
      const weights = tf
        .engine()
        .runKernel<Tensor>(original.kernelName, identity, { ...given, size: [to, 1] });
      const lines = tf.reshape(tf.transpose(slopes, [0, 2, 3, 1]), [-1, to]);
      const back = tf.matMul(lines, tf.reshape(weights, [to, from]));
      // The axis that was resized comes back second, so doing this twice restores the order.
      return tf.transpose(tf.reshape(back, [rows, across, channels, from]), [0, 1, 3, 2]);
    };
    const [, height, width] = images.shape;
    return { images: () => shrink(shrink(dy as Tensor, height), width) };
  },
});

/** Along any other axis tfjs's fails without a reason, and on cpu and wasm the outputs are wrong too. */
const batchNormalization: Correction = (original) => ({
  ...original,
  gradFunc(dy, saved, given) {
    const [x, mean] = saved;
    if (mean.rank === 1 || mean.size === x.size) return original.gradFunc(dy, saved, given);
    throw new Error('batchNormalization trains along the last axis only. Put the channels last.');
  },
});

/** A transposed convolution is a convolution's gradient, so its own are that one's other two parts. */
const transposedConvolution: Gradient = {
  inputsToSave: ['dy', 'filter'],
  gradFunc(slopes, [x, filter], { strides, pad }) {
    const attributes = { strides, pad, filterShape: filter.shape };
    const inputs = { x: slopes as Tensor, dy: x };
    return {
      dy: () => tf.conv3d(slopes as Tensor5D, filter as Tensor5D, strides as number, pad as 'same'),
      filter: () => tf.engine().runKernel<Tensor>(tf.Conv3DBackpropFilterV2, inputs, attributes),
    };
  },
};

/** For the comparisons in the layers masking and thresholdedReLU. */
const flat = (...inputsToSave: string[]): Gradient => ({
  inputsToSave,
  gradFunc: (_, saved) =>
    Object.fromEntries(inputsToSave.map((name, at) => [name, () => tf.zeros(saved[at].shape)])),
});

const cropping: Gradient = {
  gradFunc() {
    throw new Error(
      'centerCrop has no gradient. Put it before the layers that are trained, or use cropping2D.',
    );
  },
};

const WRONG: Record<string, Correction> = {
  AvgPool: averagePooling,
  AvgPool3D: averagePooling,
  ResizeBilinear: resizing,
  ResizeNearestNeighbor: resizing,
  FusedBatchNorm: batchNormalization,
};

const MISSING: Record<string, Gradient> = {
  Conv3DBackpropInputV2: transposedConvolution,
  Greater: flat('a', 'b'),
  NotEqual: flat('a', 'b'),
  Any: flat('x'),
  CropAndResize: cropping,
};

let isDone = false;

export function correctGradients(): void {
  if (isDone) return;
  isDone = true;
  for (const [kernelName, correct] of Object.entries(WRONG)) {
    tf.registerGradient({ ...correct(tf.getGradient(kernelName)), kernelName });
  }
  for (const [kernelName, gradient] of Object.entries(MISSING)) {
    if (!tf.getGradient(kernelName)) tf.registerGradient({ ...gradient, kernelName });
  }
}
