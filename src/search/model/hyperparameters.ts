import type { Cube } from '../../space/cube.js';

/**
 * What a model learns besides the scores, as logarithms: the entries named below, then one length
 * scale for each axis, then, where there are curves, those of the stages. Variances are relative to that of the warped scores.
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
const ADDITIVE_MEDIAN = 1.3;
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

/** Early scores lie far below final ones, so among them the warp must bend sooner. */
const BEND_MEDIAN_OF_CURVES = 0.8;
const LASTING_MEDIAN = 0.6;
const REACH_MEDIAN = 1;
const COMMON_MEDIAN = 0.4;
const OWN_MEDIAN = 0.05;
const LATE_MEDIAN = 0.3;

/** The median and the deviation of each of the stage kernel's hyperparameters. */
const STAGE_PRIORS = [
  // The odds of a setting's lead holding throughout, against changing along the way.
  [LASTING_MEDIAN, 1.5],
  // Over how much of a run it changes.
  [REACH_MEDIAN, 0.9],
  // How many times farther apart settings lie at the first stage than at the end.
  [1, 0.5],
  // The variances of the curve that all share, and of what is a single run's own.
  [COMMON_MEDIAN, 1],
  [OWN_MEDIAN, 1.2],
  // The odds of ranks changing late, as under a decaying learning rate.
  [LATE_MEDIAN, 1.5],
];

/** The most probable hyperparameters before any score. */
export function priorMode({ axes }: Cube, withCurves = false): Hyperparameters {
  const length = LENGTH_MEDIAN * Math.sqrt(axes.length);
  return [
    ...[
      SMOOTH_MEDIAN,
      ADDITIVE_MEDIAN,
      ROUGH_MEDIAN,
      RATE_MEDIAN,
      NOISE_MEDIAN,
      withCurves ? BEND_MEDIAN_OF_CURVES : BEND_MEDIAN,
    ],
    ...axes.map(({ size }) => length * (1 + FEW_VALUES / size)),
    ...(withCurves ? STAGE_PRIORS.map(([median]) => median) : []),
  ].map(Math.log);
}

/** Returns the prior's negative log density but for a constant, and adds its gradient. */
export function priorPenalty(
  theta: Hyperparameters,
  mode: Hyperparameters,
  gradient: number[],
  axes: number,
): number {
  const offsets = theta.map((entry, h) => entry - mode[h]);
  const lengths = offsets.slice(LENGTHS, LENGTHS + axes);
  const shared =
    lengths.reduce((sum, offset) => sum + offset, 0) /
    (lengths.length + (OWN_LENGTH_SD / SHARED_LENGTH_SD) ** 2);
  let penalty = (shared / SHARED_LENGTH_SD) ** 2 / 2;
  offsets.forEach((offset, h) => {
    const isLength = h >= LENGTHS && h < LENGTHS + axes;
    const sd = isLength ? OWN_LENGTH_SD : (SDS[h] ?? STAGE_PRIORS[h - LENGTHS - axes][1]);
    const z = (isLength ? offset - shared : offset) / sd;
    penalty += (z * z) / 2;
    gradient[h] += z / sd;
  });
  return penalty;
}
