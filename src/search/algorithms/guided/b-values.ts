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

/**
 * Early in the budget, a find has many trials left to pay off in, so the model's doubts are
 * magnified by up to this much more. The factor falls to 1 by the end.
 */
const CURIOSITY = 2.5;
/**
 * A model doubts most at the ends of ranges, where people least expect the best. So a trial at an
 * end must promise e² times as much at first, which fades over about so many trials.
 */
const END_PENALTY = 2;
const END_PATIENCE = 10;
/** Short lists have no ends in this sense. */
const SHORT_LIST = 6;
/** A failure teaches less than a poor score does, so its risk counts this many times. */
const FAILURE_AVERSION = 3;

/** The guided search's b-value: the log of what a trial at a point is expected to gain. */
export class BValues {
  private readonly limits: (Limit | undefined)[];
  private readonly objectives: number;
  private readonly doubt: number;
  private readonly endPenalties: number[];
  /** Undefined until a setting has met the limits. */
  private readonly logGain: ((objectives: Prediction[]) => number) | undefined;

  /** `focus` is the objective to improve. Without one, it is the whole front. */
  constructor(
    { definition, cube, asked, budget, trials }: History,
    private readonly beliefs: Beliefs,
    focus: number | undefined,
  ) {
    this.limits = requiredMetrics(definition).map((name) => definition.limits[name]);
    this.objectives = definition.objectives.length;
    this.doubt = 1 + CURIOSITY * (1 - asked / budget) ** 1.5;
    const penalty = END_PENALTY / (1 + trials.length / END_PATIENCE);
    this.endPenalties = cube.axes.map(({ ordered, size }) =>
      ordered && size > SHORT_LIST ? penalty : 0,
    );

    // Gains are counted from estimates, not from lucky scores, and from what is already under way.
    const { standings, pending } = beliefs;
    const reached = [
      ...frontOf(standings, this.objectives).map(({ predictions }) => predictions),
      ...this.predict(pending).filter((predictions) => this.logWithin(predictions) > -Math.LN2),
    ].map((predictions) => predictions.slice(0, this.objectives).map(({ mean }) => mean));
    if (reached.length === 0) return;
    if (focus === undefined) {
      this.logGain = hypervolumeGain(reached);
    } else {
      const best = Math.max(...reached.map((means) => means[focus]));
      this.logGain = (objectives) =>
        logExpectedGain(objectives[focus].mean - best, objectives[focus].sd);
    }
  }

  at(points: readonly Point[]): number[] {
    const { models } = this.beliefs;
    const logSuccess = this.logSuccess(points);
    return this.predict(points).map((predictions, i) => {
      let b = logSuccess[i] + this.logWithin(predictions);
      this.endPenalties.forEach((penalty, d) => (b -= penalty * (2 * points[i][d] - 1) ** 4));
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
