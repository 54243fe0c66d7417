import type { backend_util } from '@tensorflow/tfjs';
import { tf } from '../host.js';

/** A volume's windows. An image is a volume of depth 1. */
export type Windows = backend_util.Conv3DInfo;

export interface WindowAttributes {
  strides: never;
  dilations?: never;
  filterSize: never;
  pad: never;
  dimRoundingMode?: 'floor' | 'round' | 'ceil';
  dataFormat?: string;
}

const FLAT = { inDepth: 1, outDepth: 1, filterDepth: 1, strideDepth: 1, dilationDepth: 1 };

function asVolume(image: backend_util.Conv2DInfo): Windows {
  return { ...image, ...FLAT, padInfo: { ...image.padInfo, front: 0 } } as unknown as Windows;
}

export function convolutionWindows(
  input: number[],
  filter: number[],
  { strides, dilations, pad, dimRoundingMode, dataFormat = 'NHWC' }: WindowAttributes,
  depthwise = false,
): Windows {
  if (dataFormat !== 'NHWC') throw new Error('The wasm back end needs channels-last images.');
  const { computeConv2DInfo, computeConv3DInfo } = tf.backend_util;
  const shared = [input as never, filter as never, strides, dilations ?? 1, pad] as const;
  if (input.length === 5) return computeConv3DInfo(...shared);
  return asVolume(computeConv2DInfo(...shared, dimRoundingMode, depthwise));
}

export function poolingWindows(input: number[], attributes: WindowAttributes): Windows {
  const { filterSize, strides, pad, dimRoundingMode } = attributes;
  const { computePool2DInfo, computePool3DInfo } = tf.backend_util;
  const shared = [input as never, filterSize, strides, 1, pad, dimRoundingMode] as const;
  return input.length === 5 ? computePool3DInfo(...shared) : asVolume(computePool2DInfo(...shared));
}

/** Visits each input pixel that a filter position joins to an output pixel, by their indices. */
export function forEachTap(
  w: Windows,
  visit: (input: number, tap: number, output: number) => void,
): void {
  const taps = tapsOfOneRow(w);
  const inputs = w.inDepth * w.inHeight * w.inWidth;
  const outputs = w.outDepth * w.outHeight * w.outWidth;
  for (let row = 0; row < w.batchSize; row++) {
    for (let at = 0; at < taps.length; at += 3) {
      visit(row * inputs + taps[at], taps[at + 1], row * outputs + taps[at + 2]);
    }
  }
}

/** The three indices of each visit, one after another. */
function tapsOfOneRow(w: Windows): number[] {
  const { front, top, left } = w.padInfo;
  const taps = [];
  for (let output = 0; output < w.outDepth * w.outHeight * w.outWidth; output++) {
    const firstZ = Math.floor(output / (w.outHeight * w.outWidth)) * w.strideDepth - front;
    const firstY = (Math.floor(output / w.outWidth) % w.outHeight) * w.strideHeight - top;
    const firstX = (output % w.outWidth) * w.strideWidth - left;
    for (let tap = 0; tap < w.filterDepth * w.filterHeight * w.filterWidth; tap++) {
      const z = firstZ + Math.floor(tap / (w.filterHeight * w.filterWidth)) * w.dilationDepth;
      const y = firstY + (Math.floor(tap / w.filterWidth) % w.filterHeight) * w.dilationHeight;
      const x = firstX + (tap % w.filterWidth) * w.dilationWidth;
      if (z < 0 || z >= w.inDepth || y < 0 || y >= w.inHeight || x < 0 || x >= w.inWidth) continue;
      taps.push((z * w.inHeight + y) * w.inWidth + x, tap, output);
    }
  }
  return taps;
}
