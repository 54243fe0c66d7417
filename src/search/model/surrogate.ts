import type { Cube, Point } from '../../space/cube.js';
import type { History, Setting } from '../history.js';
import { metricOf } from '../metrics.js';
import { dataOf, JITTER } from './data.js';
import { evidenceOf, type Evidence } from './evidence.js';
import { fit } from './fit.js';
import {
  GaussianProcess,
  type Forecast,
  type Prediction,
  type ProcessOptions,
} from './gaussian-process.js';
import { BEND, type Hyperparameters } from './hyperparameters.js';
import { Kernel } from './kernel.js';
import { select } from './selection.js';
import type { Glimpse } from './curves.js';
import type { Warp } from './warp.js';

/**
 * A model of one metric over the whole cube. It works on a warped scale of about unit variance,
 * on which diverged runs are tamed and higher is better.
 */
export class Surrogate {
  readonly exact: boolean;
  /** The standard deviation of one run, on the model's scale. */
  readonly noise: number;
  readonly lengths: readonly number[];
  private readonly process: GaussianProcess;
  private readonly warp: Warp;

  /** `sign` turns the metric's values into the evidence's rewards. */
  constructor(
    cube: Cube,
    evidence: Evidence,
    hyperparameters: Hyperparameters,
    readonly sign: number,
    options?: ProcessOptions,
  ) {
    const kernel = new Kernel(cube, hyperparameters);
    this.exact = evidence.exact;
    this.noise = evidence.exact ? 0 : Math.sqrt(kernel.noise);
    this.lengths = kernel.lengths;
    this.warp = evidence.warps(hyperparameters[BEND]);
    this.process = new GaussianProcess(kernel, dataOf(evidence, this.warp), options);
  }

  predict(points: readonly Point[]): Prediction[] {
    return this.process.predict(points);
  }

  means(points: readonly Point[]): number[] {
    return this.process.means(points);
  }

  /** For each observation, the mean that the others foresee. */
  leftOut(): number[] {
    return this.process.leftOut();
  }

  covariance(points: readonly Point[]): number[][] {
    return this.process.covariance(points);
  }

  /** The final score at a point, before and after a new run there has shown these glimpses. */
  forecast(point: Point, glimpses: Glimpse[]): Forecast {
    const targets = glimpses.map(({ reward }) => this.warp.forward(reward));
    return this.process.forecast(
      point,
      glimpses.map(({ stage }) => stage),
      targets,
    );
  }

  /** The correlation between settings' scores at a stage and at the end. */
  trustAt(stage: number): number {
    return this.process.kernel.stages.trustAt(stage);
  }

  /** Counts on one more run at this point, whose result is not known. */
  expect(point: Point): void {
    this.process.expect(point, this.noise ** 2 + JITTER);
  }

  /** From the model's scale to the user's units. It is decreasing when the metric is minimized. */
  toValue(target: number): number {
    return this.sign * this.warp.back(target) + 0;
  }

  toTarget(value: number): number {
    return this.warp.forward(this.sign * value);
  }
}

/** Models a metric, by default the first objective. Undefined before any score. */
export function surrogateOf(
  history: History,
  name = history.definition.objectives[0].name,
  settings: Setting[] = select(history),
): Surrogate | undefined {
  if (!settings.some(({ complete }) => complete > 0)) return undefined;
  const metric = metricOf(history.definition, name);
  const evidence = evidenceOf(history, metric, settings);
  return new Surrogate(history.cube, evidence, fit(history.cube, evidence), metric.sign);
}
