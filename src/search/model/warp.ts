import { quantile } from './normal.js';

/** An increasing map from rewards to the scale that the model works on, and back. */
export interface Warp {
  forward(reward: number): number;
  back(target: number): number;
}

/**
 * Rewards above the median keep their spacing, and those below become normal quantiles of their
 * rank. So a diverged run is merely the worst, and the scores' unit and offset do not matter.
 */
export function halfRankWarp(rewards: readonly number[]): Warp {
  const sorted = rewards.toSorted((a, b) => a - b);
  const n = sorted.length;
  const median = sorted[(n - 1) >> 1];
  const above = sorted.filter((reward) => reward > median);
  const top = sorted[n - 1] - median;
  const spread =
    top *
      Math.sqrt(
        above.reduce((sum, reward) => sum + ((reward - median) / top) ** 2, 0) / above.length,
      ) ||
    median - (sorted.findLast((reward) => reward < median) ?? median) ||
    Math.abs(median) ||
    1;
  const xs: number[] = [];
  const ys: number[] = [];
  for (let i = 0; sorted[i] < median; i++) {
    if (sorted[i] === sorted[i + 1]) continue;
    xs.push(sorted[i]);
    ys.push(quantile((sorted.indexOf(sorted[i]) + i + 1) / (2 * n)));
  }
  xs.push(median, median + spread);
  ys.push(0, 1);
  return {
    forward: (reward) => interpolate(xs, ys, reward),
    back: (target) => interpolate(ys, xs, target),
  };
}

function interpolate(xs: number[], ys: number[], x: number): number {
  let i = xs.length - 2;
  while (i > 0 && xs[i] > x) i--;
  return ys[i] + (ys[i + 1] - ys[i]) * ((x - xs[i]) / (xs[i + 1] - xs[i]));
}
