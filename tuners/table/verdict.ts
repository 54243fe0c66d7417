// Whether one model beats another beyond two kinds of luck: that of the test rows, and that of training.
import type { Output } from './preprocessing.js';
import { mean, metricsOf, outputCount, score } from './scores.js';

export type Verdict = 'better' | 'worse' | 'unclear';

/** How many times each network is trained for the test. */
export const RUNS = 3;

export interface TestRows {
  output: Output;
  /** As `encodeTargets` gives them. */
  actual: Float32Array;
  /** Each row's block. The rows of a block are next to each other. */
  blocks: number[];
}

/** A model's outputs for the test rows, from each of its trainings. */
export type Runs = Float32Array[];

/** Compares the first model with the second by a metric, at 95% confidence. */
export function compare(rows: TestRows, metric: string, first: Runs, second: Runs): Verdict {
  const { output, actual, blocks } = rows;
  const sign = metricsOf(output)[metric] === 'maximize' ? 1 : -1;
  const scoresOf = (runs: Runs, cut = (values: Float32Array) => values) =>
    runs.map((run) => sign * score(output, cut(run), cut(actual), [metric])[metric]);
  const [own, other] = [scoresOf(first), scoresOf(second)];
  const gain = mean(own) - mean(other);

  // The jackknife: how the gain moves when each block is left out in turn.
  const width = outputCount(output);
  const gains = [...new Set(blocks)].map((block) => {
    const [from, to] = [blocks.indexOf(block) * width, (blocks.lastIndexOf(block) + 1) * width];
    const cut = (values: Float32Array) =>
      values
        .slice()
        .copyWithin(from, to)
        .subarray(0, values.length - (to - from));
    return mean(scoresOf(first, cut)) - mean(scoresOf(second, cut));
  });
  if (gains.length < 2) return 'unclear';
  const sources = [
    { variance: (squares(gains) * (gains.length - 1)) / gains.length, freedom: gains.length - 1 },
    ...[own, other]
      .filter(({ length }) => length > 1)
      .map((runs) => ({
        variance: squares(runs) / (runs.length - 1) / runs.length,
        freedom: runs.length - 1,
      })),
  ];

  const total = sources.reduce((sum, { variance }) => sum + variance, 0);
  // Welch and Satterthwaite's degrees of freedom for a sum of variances.
  const freedom = 1 / sources.reduce((sum, s) => sum + (s.variance / total) ** 2 / s.freedom, 0);
  const margin = total === 0 ? 0 : student95(freedom) * Math.sqrt(total);
  if (!(Math.abs(gain) > margin)) return 'unclear';
  return gain > 0 ? 'better' : 'worse';
}

function squares(values: number[]): number {
  const center = mean(values);
  return values.reduce((sum, value) => sum + (value - center) ** 2, 0);
}

/** 95% of Student's t lies within this. The fit is within 2% from 2 degrees on, and too wide below. */
const student95 = (freedom: number) => 1.96 + 2.37 / Math.max(0, freedom - 1);
