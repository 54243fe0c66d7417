import type { Direction, Metrics } from '../../src/search/types.js';
import { type Output, spread } from './preprocessing.js';
import type { Task } from './target.js';

/** What is measured for each task. The first is what the tuning aims at by default. */
export const METRICS: Record<Task, Record<string, Direction>> = {
  classification: { log_loss: 'minimize', accuracy: 'maximize' },
  regression: { rmse: 'minimize', mae: 'minimize', r2: 'maximize' },
};

/** As in tfjs's own loss, so that one confident mistake does not make the loss infinite. */
const LEAST_PROBABILITY = 1e-7;

/** 90% of a normal distribution lies within this many standard deviations. */
const Z_90 = 1.645;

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

/** Compares a network's outputs with `encodeTargets`'s. Errors are in the target's own units. */
export function score(output: Output, predicted: Float32Array, actual: Float32Array): Metrics {
  if (output.task === 'regression') {
    const errors = Float64Array.from(actual, (value, row) => predicted[row] - value);
    const variation = spread(Float64Array.from(actual), mean(actual));
    return {
      rmse: output.scale * spread(errors),
      mae: output.scale * mean(errors.map(Math.abs)),
      r2: 1 - (spread(errors) / variation) ** 2,
    };
  }
  const hits = perRow(output, predicted, actual, (row, truth) => Number(likeliest(row) === truth));
  return { log_loss: mean(losses(output, predicted, actual)), accuracy: mean(hits) };
}

/** Which of two models has the lower loss on the same rows, if chance does not explain it. */
export function compare(
  output: Output,
  [first, second]: [Float32Array, Float32Array],
  actual: Float32Array,
): 'better' | 'worse' | 'unclear' {
  const others = losses(output, second, actual);
  const gains = losses(output, first, actual).map((loss, row) => others[row] - loss);
  const margin = (Z_90 * spread(gains, mean(gains))) / Math.sqrt(gains.length - 1);
  if (Math.abs(mean(gains)) <= margin) return 'unclear';
  return mean(gains) > 0 ? 'better' : 'worse';
}

/** Each row's squared error, or its log loss. */
function losses(output: Output, predicted: Float32Array, actual: Float32Array): Float64Array {
  return output.task === 'regression'
    ? Float64Array.from(actual, (value, row) => (predicted[row] - value) ** 2)
    : perRow(
        output,
        predicted,
        actual,
        (row, truth) => -Math.log(Math.max(row[truth], LEAST_PROBABILITY)),
      );
}

function perRow(
  output: Output,
  predicted: Float32Array,
  actual: Float32Array,
  measure: (probabilities: Float32Array, truth: number) => number,
): Float64Array {
  const width = outputCount(output);
  return Float64Array.from({ length: actual.length / width }, (_, row) => {
    const start = row * width;
    return measure(predicted.subarray(start, start + width), actual.indexOf(1, start) - start);
  });
}

export function likeliest(probabilities: Float32Array): number {
  return probabilities.reduce((best, value, at) => (value > probabilities[best] ? at : best), 0);
}

/** The outputs for `rows` rows of a model that ignores its inputs: the training targets' mean. */
export function trivialOutputs(output: Output, training: Float32Array, rows: number): Float32Array {
  const width = outputCount(output);
  const sums = new Float64Array(width);
  training.forEach((value, at) => (sums[at % width] += value));
  const count = training.length / width;
  return Float32Array.from({ length: rows * width }, (_, at) => sums[at % width] / count);
}

function mean(values: Float32Array | Float64Array): number {
  let sum = 0;
  for (const value of values) sum += value;
  return sum / values.length;
}
