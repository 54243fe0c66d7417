import type { Cube } from '../../space/cube.js';

/**
 * What a model learns besides the scores, as logarithms: the entries named below, then one length
 * scale for each axis. Variances are relative to that of the warped scores.
 */
export type Hyperparameters = readonly number[];

/** The variance of the smooth part. */
export const SMOOTH = 0;
/** The variance of the part that is a sum of one effect for each parameter. */
export const ADDITIVE = 1;
/** The variance of the rough part. */
export const ROUGH = 2;
/** How many times faster than the smooth part the rough part varies. */
export const RATE = 3;
/** The variance of one run's noise. */
export const NOISE = 4;
/** How far below the best score the warp starts to bend, in gaps from the best to the median. */
export const BEND = 5;
export const LENGTHS = 6;

// The medians of the log-normal priors.
const SMOOTH_MEDIAN = 1.5;
const ADDITIVE_MEDIAN = 1;
const ROUGH_MEDIAN = 0.005;
const RATE_MEDIAN = 4;
const NOISE_MEDIAN = 0.05;
const BEND_MEDIAN = 3;
/** Times √D, as distances in the cube grow. */
const LENGTH_MEDIAN = 0.24;
/** People list few values where they expect little to happen between them. */
const FEW_VALUES = 7;

const ROUGH_SD = 1.5;
const NOISE_SD = 1.6;
const BEND_SD = 1;
/** How far one length scale strays from the others, and how far they all move together. */
const OWN_LENGTH_SD = 0.65;
const SHARED_LENGTH_SD = 0.7;

const SDS = [1, 1, ROUGH_SD, 1, NOISE_SD, BEND_SD];

/** The most probable hyperparameters before any score. */
export function priorMode({ axes }: Cube): Hyperparameters {
  const length = LENGTH_MEDIAN * Math.sqrt(axes.length);
  return [
    ...[SMOOTH_MEDIAN, ADDITIVE_MEDIAN, ROUGH_MEDIAN, RATE_MEDIAN, NOISE_MEDIAN, BEND_MEDIAN],
    ...axes.map(({ size }) => length * (1 + FEW_VALUES / size)),
  ].map(Math.log);
}

/** Returns the prior's negative log density but for a constant, and adds its gradient. */
export function priorPenalty(
  theta: Hyperparameters,
  mode: Hyperparameters,
  gradient: number[],
): number {
  const offsets = theta.map((entry, h) => entry - mode[h]);
  const lengths = offsets.slice(LENGTHS);
  const shared =
    lengths.reduce((sum, offset) => sum + offset, 0) /
    (lengths.length + (OWN_LENGTH_SD / SHARED_LENGTH_SD) ** 2);
  let penalty = (shared / SHARED_LENGTH_SD) ** 2 / 2;
  offsets.forEach((offset, h) => {
    const sd = h < LENGTHS ? SDS[h] : OWN_LENGTH_SD;
    const z = (h < LENGTHS ? offset : offset - shared) / sd;
    penalty += (z * z) / 2;
    gradient[h] += z / sd;
  });
  return penalty;
}
