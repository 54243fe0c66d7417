import type { LayersModel, Tensor, TensorContainer } from '@tensorflow/tfjs';
import { isRecord } from '../../../src/input/checks.js';
import { InputError, show } from '../../../src/input/errors.js';
import { isTensor, tf } from '../host.js';
import { pause } from '../isolation/sandbox.js';
import { lossOf } from '../scoring/compiled.js';
import type { Dataset } from '../types.js';

/** Inputs and targets, each in the model's order. */
export interface Examples {
  xs: Tensor[];
  ys: Tensor[];
}

/** How batches are read. */
interface Reading {
  model: LayersModel;
  fitOptions: { batchSize: number; validationBatches?: number };
  signal?: AbortSignal;
}

/** The options that say where to leave each dataset. */
export const LENGTHS = { x: 'batchesPerEpoch', validationData: 'validationBatches' } as const;
export type Label = keyof typeof LENGTHS;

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
  return { batches: withColumns(batches, first, model), first, wasBatched };
}

/**
 * Unlike `fit`, `fitDataset` leaves a column of targets without its last axis. tfjs's losses would
 * then compare each output with every row's target.
 */
function withColumns(batches: Dataset, first: Examples, model: LayersModel): Dataset {
  const lacksAxis = model.outputs.map(
    ({ shape }, at) =>
      shape.at(-1) === 1 &&
      first.ys[at].rank === shape.length - 1 &&
      typeof lossOf(model, at) === 'string',
  );
  if (!lacksAxis.includes(true)) return batches;
  return batches.map((batch) => {
    const { xs, ys } = toExamples(batch, model);
    return { xs, ys: ys.map((y, at) => (lacksAxis[at] ? tf.expandDims(y, -1) : y)) };
  });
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

/** One pass over rows or a dataset, of which `validationBatches` are read. The caller owns each batch. */
export async function* batchesOf(
  source: Examples | Dataset,
  { model, fitOptions: { batchSize, validationBatches = Infinity }, signal }: Reading,
): AsyncGenerator<Examples> {
  if (isDataset(source)) {
    const iterator = await source.iterator();
    for (let count = 0; count < validationBatches; count++) {
      await pause(signal);
      const next = await iterator.next();
      if (next.done) return;
      yield toExamples(next.value, model);
    }
    return;
  }
  const rows = source.xs[0].shape[0];
  for (let start = 0; start < rows; start += batchSize) {
    await pause(signal);
    const slice = (tensor: Tensor) => tf.slice(tensor, start, Math.min(batchSize, rows - start));
    yield { xs: source.xs.map(slice), ys: source.ys.map(slice) };
  }
}

/** All the rows of one pass over a dataset, as tensors. */
export async function gather(label: Label, batches: Dataset, reading: Reading): Promise<Examples> {
  const parts: Examples[] = [];
  const endless = batches.size === Infinity && !reading.fitOptions.validationBatches;
  let [rows, numbers] = [0, 0];
  for await (const part of batchesOf(batches, reading)) {
    parts.push(part);
    rows += part.xs[0].shape[0];
    for (const { size } of [...part.xs, ...part.ys]) numbers += size;
    if (rows > MAX_ROWS || numbers > MAX_NUMBERS || endless) {
      throw new InputError(
        `${label} must be read into memory, but has more than a million rows or 100 million ` +
          `numbers. Give ${label === 'x' ? 'validationData, to stream it' : 'validationBatches'}.`,
      );
    }
  }
  const join = (side: keyof Examples) =>
    parts[0][side].map((_, index) => tf.concat(parts.map((part) => part[side][index])));
  return { xs: join('xs'), ys: join('ys') };
}
