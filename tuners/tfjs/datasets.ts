import type { LayersModel, Tensor, TensorContainer } from '@tensorflow/tfjs';
import { isRecord } from '../../src/input/checks.js';
import { InputError, show } from '../../src/input/errors.js';
import { isTensor, tf } from './host.js';
import type { Dataset } from './types.js';

/** Inputs and targets, each in the model's order. */
export interface Examples {
  xs: Tensor[];
  ys: Tensor[];
}

const MAX_ROWS = 1e6;
const MAX_NUMBERS = 1e8;

export function isDataset(value: unknown): value is Dataset {
  return isRecord(value) && typeof value.iterator === 'function';
}

/** Whether this is a dataset, or a function that makes one. */
export const isStream = (data: unknown) => isDataset(data) || typeof data === 'function';

/** The dataset in batches, with its first batch. One that yields single rows is batched here. */
export async function inBatches(
  label: string,
  dataset: unknown,
  model: LayersModel,
  batchSize: number,
): Promise<{ batches: Dataset; first: Examples; wasBatched: boolean }> {
  if (!isDataset(dataset)) {
    throw new InputError(`${label}: the function must return a dataset, got ${show(dataset)}.`);
  }
  const element = await firstOf(label, dataset);
  const [input] = inOrder(element.xs, model.inputNames);
  const wasBatched = isTensor(input) && input.rank >= model.inputs[0].shape.length;
  const batches = wasBatched ? dataset : dataset.batch(batchSize);
  const first = toExamples(wasBatched ? element : await firstOf(label, batches), model);
  if (![...first.xs, ...first.ys].every(isTensor)) {
    throw new InputError(
      `${label}: xs and ys must each be a tensor or an array of numbers, or hold those by the ` +
        `model's layer names, got ${show(element)}. For named columns, as from tf.data.csv, use ` +
        '.map(({ xs, ys }) => ({ xs: Object.values(xs), ys: Object.values(ys) })).',
    );
  }
  return { batches, first, wasBatched };
}

async function firstOf(label: string, dataset: Dataset) {
  const element: unknown = (await (await dataset.iterator()).next()).value;
  if (isRecord(element) && 'xs' in element && 'ys' in element) return element;
  const found = element === null || element === undefined ? 'is empty' : `yields ${show(element)}`;
  throw new InputError(`${label}: a dataset must yield { xs, ys }, but this one ${found}.`);
}

function inOrder(part: unknown, names: string[]): unknown[] {
  if (Array.isArray(part)) return part.length === names.length ? part : [part];
  if (isTensor(part) || !isRecord(part)) return [part];
  return names.map((name) => part[name]);
}

function toExamples(batch: TensorContainer | Record<string, unknown>, model: LayersModel) {
  const { xs, ys } = batch as Record<string, unknown>;
  return { xs: inOrder(xs, model.inputNames), ys: inOrder(ys, model.outputNames) } as Examples;
}

/** All the rows of a dataset's first `limit` batches, as tensors. */
export async function gather(
  label: string,
  batches: Dataset,
  model: LayersModel,
  limit = Infinity,
): Promise<Examples> {
  const iterator = await batches.iterator();
  const parts: Examples[] = [];
  const endless = batches.size === Infinity && limit === Infinity;
  let [rows, numbers] = [0, 0];
  while (parts.length < limit) {
    const next = await iterator.next();
    if (next.done) break;
    const part = toExamples(next.value, model);
    parts.push(part);
    rows += part.xs[0].shape[0];
    for (const { size } of [...part.xs, ...part.ys]) numbers += size;
    if (rows > MAX_ROWS || numbers > MAX_NUMBERS || endless) {
      throw new InputError(
        `${label} must be read into memory, but has more than a million rows or 100 million ` +
          'numbers. Give a smaller dataset as validationData.',
      );
    }
  }
  const join = (side: keyof Examples) =>
    parts[0][side].map((_, index) => tf.concat(parts.map((part) => part[side][index])));
  return { xs: join('xs'), ys: join('ys') };
}
