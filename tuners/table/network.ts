import type { LayersModel, Tensor } from '@tensorflow/tfjs';
import { checkKeys } from '../../src/input/checks.js';
import { InputError, show } from '../../src/input/errors.js';
import { axisOf } from '../../src/space/axis.js';
import { checkSpace } from '../../src/space/check.js';
import { float, int } from '../../src/space/parameters.js';
import type { AnyParams, Parameter, Space } from '../../src/space/types.js';
import { tf } from '../tfjs/node.js';
import { encode, type Input, inputCount, type Output } from './preprocessing.js';
import { outputCount } from './scores.js';
import type { Values } from './values.js';

/** As good as none. */
const LEAST_L2 = 1e-7;

export const SPACE: Space = {
  learningRate: float(3e-4, 0.1, { log: true }),
  l2: float(LEAST_L2, 0.03, { log: true }),
  dropout: float(0, 0.5, { step: 0.05 }),
  width: int(8, 128, { log: true }),
  depth: int(1, 3),
};

/** How far rare classes weigh more: at 0 every row counts alike, and at 1 every class. */
export const BALANCE = float(0, 1, { step: 0.05 });

/** What one would pick without tuning: Adam's own default rate, and no regularization. */
export const UNTUNED = { learningRate: 0.001, l2: 0, dropout: 0, width: 64, depth: 2 };

const whole = (low: number, high: number): Rule => [
  `a whole number from ${low} to ${high}`,
  (value) => Number.isInteger(value) && value >= low && value <= high,
];
type Rule = [description: string, holds: (value: number) => boolean];

const RULES: Record<string, Rule> = {
  learningRate: ['a number above 0', (value) => value > 0],
  l2: ['a number of 0 or more', (value) => value >= 0],
  dropout: ['a number from 0 to below 1', (value) => value >= 0 && value < 1],
  width: whole(1, 4096),
  depth: whole(0, 32),
  epochs: whole(1, 100_000),
  batchSize: whole(1, 100_000),
  balance: ['a number from 0 to 1', (value) => value >= 0 && value <= 1],
};

/** Refuses a range with a value from which no network can be built. */
export function checkRanges(space: Space, { task }: Output): void {
  const known = Object.keys(RULES).filter((name) => name !== 'balance' || task !== 'regression');
  checkKeys('--param', space, known, 'parameter');
  for (const [name, parameter] of Object.entries(checkSpace(space))) {
    const [description, holds] = RULES[name];
    if (parameter.type === 'shares') {
      throw new InputError(`--param ${name} must be ${description}, not shares. Give it a range.`);
    }
    const axis = axisOf(name, parameter);
    const samples =
      'values' in parameter
        ? parameter.values
        : [parameter.low, ...[0, 0.382, 1].map((at) => axis.valueAt(at))];
    const bad = samples.find((value) => typeof value !== 'number' || !holds(value));
    if (bad === undefined) continue;
    throw new InputError(
      `--param ${name} must be ${description}, but its range holds ${show(bad)}.`,
    );
  }
}

/** The untuned setting as the first trial, where the ranges allow, so that tuning starts from it. */
export function firstTrials(space: Space): AnyParams[] {
  const params: AnyParams = { ...UNTUNED, l2: LEAST_L2, ...(space.balance && { balance: 0 }) };
  const fits = ([name, parameter]: [string, Parameter]) =>
    axisOf(name, parameter).unitOf(params[name]) !== undefined;
  return Object.entries(space).every(fits) ? [params] : [];
}

export function isUntuned(params: AnyParams): boolean {
  const untuned: AnyParams = { ...UNTUNED, balance: 0 };
  return Object.entries(params).every(([name, value]) =>
    name === 'l2' ? Number(value) <= LEAST_L2 : value === untuned[name],
  );
}

export function buildNetwork(inputs: readonly Input[], output: Output, params: AnyParams) {
  const { learningRate, l2, dropout, width, depth } = { ...UNTUNED, ...params };
  const classifies = output.task === 'classification';
  const kernelRegularizer = l2 > 0 ? tf.regularizers.l2({ l2 }) : undefined;
  const model = tf.sequential();
  const dense = (units: number, activation: 'relu' | 'softmax' | 'linear') => {
    const inputShape = model.layers.length === 0 ? [inputCount(inputs)] : undefined;
    // The default initializer draws truncated normals, which takes tfjs longer than an epoch.
    const kernelInitializer = 'glorotUniform';
    model.add(
      tf.layers.dense({ units, activation, inputShape, kernelInitializer, kernelRegularizer }),
    );
  };
  for (let layer = 0; layer < depth; layer++) {
    dense(width, 'relu');
    if (dropout > 0) model.add(tf.layers.dropout({ rate: dropout }));
  }
  dense(outputCount(output), classifies ? 'softmax' : 'linear');
  const loss = classifies ? 'categoricalCrossentropy' : 'meanSquaredError';
  model.compile({ optimizer: tf.train.adam(learningRate), loss });
  return model;
}

/** Lowers the learning rate along half a cosine, so that the last epochs settle. */
export class CosineDecay extends tf.Callback {
  #initial?: number;

  override onEpochBegin(epoch: number) {
    const optimizer = this.model.optimizer as unknown as { learningRate: number };
    this.#initial ??= optimizer.learningRate;
    const progress = epoch / (this.params.epochs as number);
    optimizer.learningRate = (this.#initial * (1 + Math.cos(Math.PI * progress))) / 2;
    return Promise.resolve();
  }
}

const ROWS_AT_ONCE = 2048;

/** The network's outputs for some rows, one row after another. */
export function runNetwork(
  model: LayersModel,
  inputs: readonly Input[],
  columns: readonly Values[],
  rows: readonly number[],
): Float32Array {
  const width = model.outputs[0].shape[1]!;
  const outputs = new Float32Array(rows.length * width);
  for (let start = 0; start < rows.length; start += ROWS_AT_ONCE) {
    const part = rows.slice(start, start + ROWS_AT_ONCE);
    tf.tidy(() => {
      const x = tf.tensor2d(encode(inputs, columns, part), [part.length, inputCount(inputs)]);
      outputs.set((model.predictOnBatch(x) as Tensor).dataSync(), start * width);
    });
  }
  return outputs;
}
