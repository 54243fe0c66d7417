import type { Point } from '../../space/cube.js';
import type { Evidence } from './evidence.js';
import type { Warp } from './warp.js';

/** Evidence on the model's scale, where targets have about unit variance and higher is better. */
export interface Data {
  points: Point[];
  targets: Float64Array;
  /** The share of one run's noise variance that each target carries: 1 / count for a mean. */
  noiseShare: Float64Array;
  /** 0 for a final score. */
  stages: Uint8Array;
  /** How replicates scatter around their own means. */
  scatter: { sumOfSquares: number; degrees: number };
  /** The log of how much the warp stretches the runs, without which warps cannot be compared. */
  stretch: number;
}

/** Keeps the covariance matrix of exact results invertible. */
export const JITTER = 1e-8;

export function dataOf({ observations, exact }: Evidence, warp: Warp): Data {
  const n = observations.length;
  const data: Data = {
    points: [],
    targets: new Float64Array(n),
    noiseShare: new Float64Array(n),
    stages: new Uint8Array(n),
    scatter: { sumOfSquares: 0, degrees: 0 },
    stretch: 0,
  };
  for (let i = 0; i < n; i++) {
    const { point, reward, count, scatter, stage = 0 } = observations[i];
    data.points.push(point);
    data.targets[i] = warp.forward(reward);
    data.noiseShare[i] = exact && stage === 0 ? 0 : 1 / count;
    data.stages[i] = stage;

    const slope = warp.slope(reward);
    const runs = exact ? 1 : count;
    data.stretch += runs * Math.log(slope || Number.MIN_VALUE);
    if (runs === 1) continue;
    // Capped, so that one replicate that diverged does not pass for noise everywhere.
    data.scatter.sumOfSquares += Math.min(runs, (slope * scatter) ** 2 || 0);
    data.scatter.degrees += runs - 1;
  }
  return data;
}
