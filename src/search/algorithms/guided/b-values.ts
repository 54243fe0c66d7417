import type { Point } from '../../../space/cube.js';
import type { History } from '../../history.js';
import { requiredMetrics } from '../../metrics.js';
import type { Prediction } from '../../model/gaussian-process.js';
import { logCdf, logExpectedGain } from '../../model/normal.js';
import type { Surrogate } from '../../model/surrogate.js';
import { frontOf } from '../../standings.js';
import type { Limit } from '../../types.js';
import type { Beliefs } from './beliefs.js';
import { hypervolumeGain } from './hypervolume.js';

/** How much a fitted model is taken to understate its doubts, at the start of the budget. */
const CURIOSITY = 0.6;
/** A failure teaches less than a poor score does, so its risk counts this many times. */
const FAILURE_AVERSION = 3;

/** The guided search's b-value: the log of what a trial at a point is expected to gain. */
export class BValues {
  private readonly limits: (Limit | undefined)[];
  private readonly objectives: number;
  private readonly doubt: number;
  /** Undefined until a setting has met the limits. */
  private readonly logGain: ((objectives: Prediction[]) => number) | undefined;

  constructor(
    { definition, asked, budget }: History,
    private readonly beliefs: Beliefs,
  ) {
    this.limits = requiredMetrics(definition).map((name) => definition.limits[name]);
    this.objectives = definition.objectives.length;
    this.doubt = 1 + CURIOSITY * (1 - asked / budget);

    // Gains are counted from estimates, not from lucky scores, and from what is already under way.
    const { standings, pending } = beliefs;
    const reached = [
      ...frontOf(standings, this.objectives).map(({ predictions }) => predictions),
      ...this.predict(pending).filter((predictions) => this.logWithin(predictions) > -Math.LN2),
    ].map((predictions) => predictions.slice(0, this.objectives).map(({ mean }) => mean));
    if (reached.length === 0) return;
    const best = Math.max(...reached.map(([mean]) => mean));
    this.logGain =
      this.objectives > 1
        ? hypervolumeGain(reached)
        : ([{ mean, sd }]) => logExpectedGain(mean - best, sd);
  }

  at(points: readonly Point[]): number[] {
    const { models } = this.beliefs;
    const logSuccess = this.logSuccess(points);
    return this.predict(points).map((predictions, i) => {
      let b = logSuccess[i] + this.logWithin(predictions);
      const objectives = predictions.slice(0, this.objectives);
      // Huang and others (2006): a run tells little where the noise dwarfs what is left to know.
      objectives.forEach(({ sd }, m) => {
        b += Math.log1p(-models[m].noise / Math.hypot(models[m].noise, sd));
      });
      const doubted = objectives.map(({ mean, sd }) => ({ mean, sd: sd * this.doubt }));
      return b + (this.logGain?.(doubted) ?? 0);
    });
  }

  /** The log of the chance that a run at a point gets through and meets the limits. */
  logUsable(point: Point): number {
    return this.logSuccess([point])[0] + this.logWithin(this.predict([point])[0]);
  }

  /** For each point, a prediction of each metric. */
  private predict(points: readonly Point[]): Prediction[][] {
    const byModel = this.beliefs.models.map((model) => model.predict(points));
    return points.map((_, i) => byModel.map((predictions) => predictions[i]));
  }

  private logSuccess(points: readonly Point[]): number[] {
    const { success } = this.beliefs;
    if (!success) return points.map(() => 0);
    return success
      .predict(points)
      .map(({ mean, sd }) => FAILURE_AVERSION * logCdf(mean / Math.hypot(sd, success.noise)));
  }

  private logWithin(predictions: Prediction[]): number {
    return this.limits.reduce(
      (sum, limit, m) =>
        sum + (limit ? logWithin(limit, this.beliefs.models[m], predictions[m]) : 0),
      0,
    );
  }
}

function logWithin({ min, max }: Limit, model: Surrogate, { mean, sd }: Prediction): number {
  const above = (bound: number) => (model.sign * (mean - model.toTarget(bound))) / sd;
  return (
    (min === undefined ? 0 : logCdf(above(min))) + (max === undefined ? 0 : logCdf(-above(max)))
  );
}
