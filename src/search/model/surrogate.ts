import type { Point } from '../../space/cube.js';
import type { History, Setting } from '../history.js';
import { fit, priorOf } from './fit.js';
import { GaussianProcess, type Data, type Prediction } from './gaussian-process.js';
import { Kernel } from './kernel.js';
import { halfRankWarp } from './warp.js';

/**
 * A model of one metric over the whole cube. It works on a warped scale of about unit variance,
 * on which diverged runs are tamed and higher is better.
 */
export interface Surrogate {
  predict(points: readonly Point[]): Prediction[];
  /** From the model's scale to the user's units. It is decreasing when the metric is minimized. */
  toValue(target: number): number;
  toTarget(value: number): number;
  /** The standard deviation of one run, on the model's scale. */
  readonly noise: number;
}

/**
 * Models a metric (by default the first objective) from these settings (by default all), or from
 * a bounded selection of them. Undefined before any score.
 */
export function surrogateOf(
  history: History,
  metric = history.definition.objectives[0].name,
  settings: readonly Setting[] = history.settings,
): Surrogate | undefined {
  const { cube, definition } = history;
  const objective = definition.objectives.find(({ name }) => name === metric);
  const sign = objective?.direction === 'maximize' ? 1 : -1;
  const scored = settings.filter((setting) => setting.complete > 0);
  const kept = scored.filter((_, i) => i % Math.ceil(scored.length / 200) === 0);
  if (kept.length === 0) return undefined;
  const means = kept.map(({ trials, complete }) =>
    trials.reduce(
      (sum, trial) =>
        sum + (trial.state === 'complete' ? (sign * history.valueOf(trial, metric)) / complete : 0),
      0,
    ),
  );
  const warp = halfRankWarp(means);
  const data: Data = {
    points: kept.map(({ point }) => point),
    targets: means.map((mean) => warp.forward(mean)),
    noiseShare: kept.map(({ complete }) => 1 / complete),
    doubt: kept.map(() => 0),
    scatter: { sumOfSquares: 0, degrees: 0 },
  };
  const process = new GaussianProcess(
    new Kernel(cube, fit(cube, data, priorOf(cube).mean, 30)),
    data,
  );
  return {
    predict: (points) => process.predict(points),
    toValue: (target) => sign * warp.back(target),
    toTarget: (value) => warp.forward(sign * value),
    noise: Math.sqrt(process.kernel.noise),
  };
}
