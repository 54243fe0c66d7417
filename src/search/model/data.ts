import type { Point } from '../../space/cube.js';
import type { Evidence } from './evidence.js';
import type { Warp } from './warp.js';

/** Evidence on the model's scale, where targets have about unit variance and higher is better. */
export interface Data {
  points: Point[];
  targets: number[];
  /** The share of one run's noise variance that each target carries: 1 / count for a mean. */
  noiseShare: number[];
  /** Further variance, for a target that is a guess. */
  doubt: number[];
  /** How replicates scatter around their own means. */
  scatter: { sumOfSquares: number; degrees: number };
  /** The log of how much the warp stretches the runs, without which warps cannot be compared. */
  stretch: number;
}

const GUESS_VARIANCE = 0.2;
/** Keeps the covariance matrix of exact results invertible. */
export const JITTER = 1e-8;

export function dataOf({ observations, exact }: Evidence, warp: Warp): Data {
  const scatter = { sumOfSquares: 0, degrees: 0 };
  let stretch = 0;
  for (const observation of observations) {
    const slope = warp.slope(observation.reward);
    const runs = exact ? 1 : observation.count;
    stretch += runs * Math.log(slope || Number.MIN_VALUE);
    if (runs === 1) continue;
    // Capped, so that one replicate that diverged does not pass for noise everywhere.
    scatter.sumOfSquares += Math.min(runs, (slope * observation.scatter) ** 2 || 0);
    scatter.degrees += runs - 1;
  }
  return {
    points: observations.map(({ point }) => point),
    targets: observations.map(({ reward }) => warp.forward(reward)),
    noiseShare: observations.map(({ count }) => (exact ? 0 : 1 / count)),
    doubt: observations.map(({ guessed }) => (guessed ? GUESS_VARIANCE : JITTER)),
    scatter,
    stretch,
  };
}
