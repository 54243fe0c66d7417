import type { Direction, Metrics } from '../../src/search/types.js';
import {
  auc,
  balancedAccuracy,
  classVerdicts,
  likeliest,
  overClasses,
  recall,
} from '../tfjs/class-scores.js';
import { type Output, spread } from './preprocessing.js';
import { isImbalanced, type Target } from './target.js';

export const recallName = (label: string) => `recall_${label}`;

/** What can be measured, and which way is better. The first is what the tuning aims at by default. */
export function metricsOf(output: Output): Record<string, Direction> {
  if (output.task === 'regression') return { rmse: 'minimize', mae: 'minimize', r2: 'maximize' };
  const shares = ['accuracy', 'auc', 'balanced_accuracy', ...output.classes.map(recallName)];
  return { log_loss: 'minimize', ...Object.fromEntries(shares.map((name) => [name, 'maximize'])) };
}

/** The metrics that are kept and shown without being asked for. */
export function usualMetrics(target: Target): string[] {
  if (target.kind === 'number') return ['rmse', 'mae', 'r2'];
  return ['log_loss', 'accuracy', ...(isImbalanced(target) ? ['auc', 'balanced_accuracy'] : [])];
}

/** Whether a metric rises when a rare class is chosen more readily than its probability says. */
export const rewardsBalance = (name: string) => /^(balanced_accuracy$|recall_)/.test(name);

/** As in tfjs's own loss, so that one confident mistake does not make the loss infinite. */
const LEAST_PROBABILITY = 1e-7;

/** How many numbers the network puts out for a row. */
export function outputCount(output: Output): number {
  return output.task === 'classification' ? output.classes.length : 1;
}

/** What the network should put out: each row's class as a one-hot row, or its scaled number. */
export function encodeTargets(output: Output, values: Float64Array, rows: readonly number[]) {
  const width = outputCount(output);
  const targets = new Float32Array(rows.length * width);
  rows.forEach((row, at) => {
    if (output.task === 'classification') targets[at * width + values[row]] = 1;
    else targets[at] = (values[row] - output.center) / output.scale;
  });
  return targets;
}

/** Compares a model's outputs with `encodeTargets`'s. Errors are in the target's own units. */
export function score(
  output: Output,
  predicted: Float32Array,
  actual: Float32Array,
  names = Object.keys(metricsOf(output)),
): Metrics {
  const measure =
    output.task === 'regression'
      ? measureErrors(output.scale, predicted, actual)
      : measureClasses(output.classes, predicted, actual);
  return Object.fromEntries(names.map((name) => [name, measure(name)]));
}

function measureErrors(scale: number, predicted: Float32Array, actual: Float32Array) {
  const errors = Float64Array.from(actual, (value, row) => predicted[row] - value);
  return (name: string) => {
    if (name === 'rmse') return scale * spread(errors);
    if (name === 'mae') return scale * mean(errors.map(Math.abs));
    return 1 - (spread(errors) / spread(Float64Array.from(actual), mean(actual))) ** 2;
  };
}

function measureClasses(classes: string[], predicted: Float32Array, actual: Float32Array) {
  const width = classes.length;
  const truths = likeliest(actual, width);
  const overRows = (measure: (truth: number, row: number) => number) =>
    mean(Float64Array.from(truths, measure));
  let verdicts: ReturnType<typeof classVerdicts> | undefined;
  return (name: string) => {
    if (name === 'log_loss') {
      return overRows(
        (truth, row) => -Math.log(Math.max(predicted[row * width + truth], LEAST_PROBABILITY)),
      );
    }
    if (name === 'accuracy') {
      const picks = likeliest(predicted, width);
      return overRows((truth, row) => Number(picks[row] === truth));
    }
    verdicts ??= classVerdicts(predicted, truths);
    if (name === 'auc') return overClasses(verdicts, auc);
    if (name === 'balanced_accuracy') return balancedAccuracy(verdicts);
    return recall(verdicts[classes.findIndex((label) => recallName(label) === name)]);
  };
}

/** The outputs for `rows` rows of a model that ignores its inputs: the training targets' mean. */
export function trivialOutputs(output: Output, training: Float32Array, rows: number): Float32Array {
  const width = outputCount(output);
  const sums = new Float64Array(width);
  training.forEach((value, at) => (sums[at % width] += value));
  const count = training.length / width;
  return Float32Array.from({ length: rows * width }, (_, at) => sums[at % width] / count);
}

export function mean(values: Float32Array | Float64Array | number[]): number {
  let sum = 0;
  for (const value of values) sum += value;
  return sum / values.length;
}
