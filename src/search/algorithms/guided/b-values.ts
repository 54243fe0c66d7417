import type { Point } from '../../../space/cube.js';
import type { History } from '../../history.js';
import { requiredMetrics } from '../../metrics.js';
import type { Prediction } from '../../model/gaussian-process.js';
import { logCdf, logExpectedGain } from '../../model/normal.js';
import type { Surrogate } from '../../model/surrogate.js';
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
 * end must promise e^1.3 times as much at first, which fades quickly after so many trials, since a
 * range can also be too narrow.
 */
const END_PENALTY = 1.3;
const END_PATIENCE = 10;
/** Short lists have no ends in this sense. */
const SHORT_LIST = 6;
/** A failure teaches less than a poor score does, so its risk counts this many times. */
const FAILURE_AVERSION = 3;

/** Where the budget counts a trial's cost, gains are divided by a power of it that falls from 1 by this much. */
const COOLING = 0.4;

/** The guided search's b-value: the log of what a trial at a point is expected to gain. */
export class BValues {
  /** Each limit, after the index of its metric's model. */
  private readonly limits: [number, Limit][];
  private readonly objectives: number;
  private readonly thrift: number;
  private readonly endPenalties: Float64Array;
  /** Undefined until a setting has met the limits. */
  private readonly logGain: ((predictions: Prediction[]) => number) | undefined;

  /** `focus` is the objective to improve. Without one, it is the whole front. */
  constructor(
    { definition, cube, spending, trials }: History,
    private readonly beliefs: Beliefs,
    focus: number | undefined,
    private readonly doubt = 1 + CURIOSITY * (1 - spending.progress) ** 1.5,
  ) {
    const names = requiredMetrics(definition);
    this.limits = Object.entries(definition.limits).map(([name, limit]) => [
      names.indexOf(name),
      limit,
    ]);
    this.objectives = definition.objectives.length;
    this.thrift = 1 - COOLING * spending.progress;
    const penalty = beliefs.canProbe ? 0 : END_PENALTY / (1 + (trials.length / END_PATIENCE) ** 3);
    this.endPenalties = Float64Array.from(cube.axes, ({ ordered, size }) =>
      ordered && size > SHORT_LIST ? penalty : 0,
    );

    // Gains are counted from estimates, not from lucky scores, and from what is already under way.
    const { front, pending } = beliefs;
    const reached = [
      ...front.map(({ targets, markdown }) => targets.with(0, targets[0] - markdown)),
      ...this.predict(pending)
        .filter((predictions) => this.logWithin(predictions) > -Math.LN2)
        .map((predictions) => predictions.map(({ mean }) => mean)),
    ].map((targets) => targets.slice(0, this.objectives));
    if (reached.length === 0) return;
    if (focus === undefined) {
      this.logGain = hypervolumeGain(reached);
    } else {
      const best = Math.max(...reached.map((means) => means[focus]));
      this.logGain = (objectives) =>
        logExpectedGain(objectives[focus].mean - best, objectives[focus].sd);
    }
  }

  // Plain loops here and in the explorer: the arrays that `map` makes change their inner kind once
  // it is optimized, and recompiling their users would cost more than a hundred asks do.
  at(points: readonly Point[]): number[] {
    const { models, risks, cost } = this.beliefs;
    const successes = risks?.success.predict(points);
    const costs = cost?.model.predict(points);
    const values = [];
    for (const [i, predictions] of this.predict(points).entries()) {
      let b = this.logWithin(predictions);
      if (risks) {
        b += logSuccess(risks.success, successes![i]);
        predictions[0].mean -= risks.markdown(successes![i].mean);
      }
      if (cost) b += logAffordable(cost, costs![i]) - this.thrift * costs![i].mean;
      for (let d = 0; d < this.endPenalties.length; d++) {
        const offset = (2 * points[i][d] - 1) * (2 * points[i][d] - 1);
        b -= this.endPenalties[d] * offset * offset;
      }
      for (let m = 0; m < this.objectives; m++) {
        const { noise } = models[m];
        const { sd } = predictions[m];
        // Huang and others (2006): a run tells little where the noise dwarfs what is left to know.
        b += Math.log1p(-noise / Math.sqrt(noise * noise + sd * sd));
        predictions[m].sd *= this.doubt;
      }
      values.push(b + (this.logGain?.(predictions) ?? 0));
    }
    return values;
  }

  /** The log of the chance that a run at a point gets through, within the limits and the budget. */
  logUsable(point: Point): number {
    const { risks, cost } = this.beliefs;
    const success = risks?.success;
    return (
      this.logWithin(this.predict([point])[0]) +
      (success ? logSuccess(success, success.predict([point])[0]) : 0) +
      (cost ? logAffordable(cost, cost.model.predict([point])[0]) : 0)
    );
  }

  /** The part of a point's b-value that is not its gain: that chance, and its cost. */
  logEase(point: Point): number {
    return this.logUsable(point) - this.thrift * (this.beliefs.cost?.model.means([point])[0] ?? 0);
  }

  /** For each point, a prediction of each metric. */
  private predict(points: readonly Point[]): Prediction[][] {
    const byPoint: Prediction[][] = [];
    for (const model of this.beliefs.models) {
      const predictions = model.predict(points);
      for (let i = 0; i < predictions.length; i++) {
        if (i < byPoint.length) byPoint[i].push(predictions[i]);
        else byPoint.push([predictions[i]]);
      }
    }
    return byPoint;
  }

  private logWithin(predictions: Prediction[]): number {
    let sum = 0;
    for (const [m, limit] of this.limits)
      sum += logWithin(limit, this.beliefs.models[m], predictions[m]);
    return sum;
  }
}

function logSuccess({ noise }: Surrogate, { mean, sd }: Prediction): number {
  return FAILURE_AVERSION * logCdf(mean / Math.hypot(sd, noise));
}

function logAffordable(
  { model, logLeft }: NonNullable<Beliefs['cost']>,
  { mean, sd }: Prediction,
): number {
  return logCdf((logLeft - mean) / Math.hypot(sd, model.noise));
}

function logWithin({ min, max }: Limit, model: Surrogate, { mean, sd }: Prediction): number {
  const above = (bound: number) => (model.sign * (mean - model.toTarget(bound))) / sd;
  return (
    (min === undefined ? 0 : logCdf(above(min))) + (max === undefined ? 0 : logCdf(-above(max)))
  );
}
