// The linear model that a network has to beat: ridge or logistic regression, fitted to convergence
// and with its penalty chosen on the validation rows, since a weak rival would flatter the network.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { foldRows } from '../tfjs/split.js';
import type { Dataset } from './dataset.js';
import { minimize } from './minimize.js';
import type { Plan } from './plan.js';
import { encode, inputCount, type Scaling, softly } from './preprocessing.js';
import { encodeTargets, outputCount } from './scores.js';
import { classWeights } from './target.js';

/** Half of each, times the sum of the squared coefficients, is added to the summed loss. */
const PENALTIES = [100, 10, 1, 0.1, 0.01, 0.001];

export interface Examples {
  /** Row after row, of `inputs` numbers each. */
  x: Float32Array;
  /** Row after row, of one number or of one for each class. */
  y: Float32Array;
  weights: number[];
}

/** The networks' scaling bends a straight line, so the model may also have the numbers as they are. */
function straight({ logFrom, center, range }: Scaling, value: number): number {
  const [low, high] = range!;
  return (4 * (value - (logFrom === undefined ? center : Math.exp(center)))) / (high - low || 1);
}

/** The linear model's outputs for the test rows. `balance` is as for a network. */
export async function linearOutputs(
  { features, target }: Dataset,
  { inputs, output, train, validation, folds, test }: Plan,
  { balance = 0, signal }: { balance?: number; signal?: AbortSignal } = {},
): Promise<Float32Array> {
  const byClass = target.kind === 'category' ? classWeights(target, train, balance) : undefined;
  const examples = (rows: number[], scale: typeof softly): Examples => ({
    x: encode(inputs, features, rows, scale),
    y: encodeTargets(output, target.values, rows),
    weights: rows.map((row) => byClass?.[target.values[row]] ?? 1),
  });
  const classes = byClass && train.map((row) => target.values[row]);
  const splits = folds
    ? foldRows(train.length, folds, { seed: 0, classes }).map((fold) =>
        [fold.train, fold.validation].map((places) => places.map((at) => train[at])),
      )
    : [[train, validation]];

  const zeros = new Float64Array((inputCount(inputs) + 1) * outputCount(output));
  let best = { loss: Infinity, scale: softly, penalty: PENALTIES[0], start: zeros as Float64Array };
  for (const scale of [softly, straight]) {
    const parts = splits.map((split) => split.map((rows) => examples(rows, scale)));
    let fits: Float64Array[] = parts.map(() => zeros);
    let before = Infinity;
    for (const penalty of PENALTIES) {
      await nextTurn();
      signal?.throwIfAborted();
      fits = parts.map(([fitted], at) => fitLinear(fitted, penalty, fits[at]));
      const loss = parts.reduce((sum, [, held], at) => sum + run(held, fits[at]).loss, 0);
      if (loss < best.loss) best = { loss, scale, penalty, start: fits[0] };
      if (!(loss < before)) break;
      before = loss;
    }
  }
  const coefficients = fitLinear(examples(train, best.scale), best.penalty, best.start);
  return run(examples(test, best.scale), coefficients).outputs;
}

/** The coefficients: the intercept of each output, then each input's effect on each output. */
export function fitLinear(examples: Examples, penalty: number, start: Float64Array): Float64Array {
  const rows = examples.weights.length;
  return minimize((coefficients, gradient) => {
    let { loss } = run(examples, coefficients, gradient.fill(0));
    for (let at = examples.y.length / rows; at < coefficients.length; at++) {
      loss += (penalty * coefficients[at] ** 2) / 2;
      gradient[at] += penalty * coefficients[at];
    }
    gradient.forEach((slope, at) => (gradient[at] = slope / rows));
    return loss / rows;
  }, start);
}

/** The outputs, and the sum of half the squared errors or of the log losses. Adds to `gradient`. */
function run({ x, y, weights }: Examples, coefficients: Float64Array, gradient?: Float64Array) {
  const [inputs, width] = [x.length / weights.length, y.length / weights.length];
  const outputs = new Float32Array(gradient ? 0 : y.length);
  const sums = new Float64Array(width);
  let loss = 0;
  for (let row = 0; row < weights.length; row++) {
    for (let out = 0; out < width; out++) sums[out] = coefficients[out];
    for (let input = 0; input < inputs; input++) {
      const [value, first] = [x[row * inputs + input], (input + 1) * width];
      if (value === 0) continue;
      for (let out = 0; out < width; out++) sums[out] += value * coefficients[first + out];
    }
    if (width === 1) loss += (weights[row] * (sums[0] - y[row]) ** 2) / 2;
    else loss += weights[row] * softmax(sums, y.indexOf(1, row * width) - row * width);
    if (!gradient) {
      outputs.set(sums, row * width);
      continue;
    }
    for (let out = 0; out < width; out++) {
      sums[out] = weights[row] * (sums[out] - y[row * width + out]);
      gradient[out] += sums[out];
    }
    for (let input = 0; input < inputs; input++) {
      const [value, first] = [x[row * inputs + input], (input + 1) * width];
      if (value === 0) continue;
      for (let out = 0; out < width; out++) gradient[first + out] += value * sums[out];
    }
  }
  return { outputs, loss };
}

/** Turns sums into probabilities, in place. Returns the log loss of the class `truth`. */
function softmax(sums: Float64Array, truth: number): number {
  const largest = sums.reduce((most, sum) => Math.max(most, sum));
  const margin = largest - sums[truth];
  let total = 0;
  for (let out = 0; out < sums.length; out++) total += sums[out] = Math.exp(sums[out] - largest);
  for (let out = 0; out < sums.length; out++) sums[out] /= total;
  return margin + Math.log(total);
}
