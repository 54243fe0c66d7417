import type { LayersModel } from '@tensorflow/tfjs';
import { InputError } from '../../../src/input/errors.js';
import type { AnyParams } from '../../../src/space/types.js';
import { checksum } from '../checksum.js';
import { DEFAULT_SPLIT, type FitOptions } from '../options.js';
import { foldRows, type Split, splitRows } from '../split.js';
import type { Dataset, TrainSetup } from '../types.js';
import {
  type Examples,
  gather,
  inBatches,
  isDataset,
  isStream,
  type Label,
  LENGTHS,
} from './datasets.js';
import { EndWatch } from './end-watch.js';
import { checkInputs, checkTargets } from './mismatch.js';
import {
  type Block,
  checkGaps,
  classesOf,
  countRows,
  type Numbers,
  readBlocks,
  readNumbers,
  sortRows,
  toTensor,
} from './rows.js';

/** What one fit trains on, and is scored on. */
export interface FoldData {
  train: Examples | Dataset;
  validation: Examples | Dataset;
  /** Some of the training rows. */
  sample: Examples;
}

/** A fold's number, or `'all'` to train on every row once cross-validation is over. */
export type Fold = number | 'all';

interface Table {
  xs: Block[];
  ys: Numbers[];
  rows: number;
  checksum: string;
}

/** A model that is built, and what it is to be fitted with. */
export interface Fit {
  model: LayersModel;
  params: AnyParams;
  seed: number;
  fitOptions: FitOptions;
  signal?: AbortSignal;
}

/**
 * The user's data, split once for all trials. It holds no tensors of its own between them, and is
 * read when the first model shows how many inputs and outputs there are.
 */
export class TrainingData {
  #train?: Table;
  #validation?: Table;
  #splits?: Split[];
  readonly #ends = new EndWatch();

  constructor(private readonly setup: TrainSetup) {}

  /** Tells apart the rows that have been read into memory from any others. */
  fingerprints(): Record<string, string> {
    const tables = { 'the training data': this.#train, 'the validation data': this.#validation };
    return Object.fromEntries(
      Object.entries(tables).flatMap(([name, table]) =>
        table ? [[name, `${table.rows} rows, checksum ${table.checksum}`]] : [],
      ),
    );
  }

  /** Call this in a sandbox, which will dispose of the tensors. */
  async open(fold: Fold, fit: Fit): Promise<FoldData> {
    const { x, y, validationData } = this.setup;
    if (isStream(x) && validationData) {
      const { batches, first, wasBatched } = await this.#stream('x', x, fit);
      if (wasBatched && fit.fitOptions.batchSizeGiven) {
        throw new InputError(
          'batchSize cannot apply to x, a dataset that is already in batches. ' +
            'Leave out .batch(), and it will be batched for each trial.',
        );
      }
      return { train: batches, validation: await this.#given(fit), sample: first };
    }
    const table = (this.#train ??= isDataset(x)
      ? await readDataset(x, fit)
      : await readTable(['x', 'y'], [x, y], fit.model));
    checkInputs('x', table.xs, fit.model);
    checkTargets(isDataset(x) ? 'x' : 'y', table.ys, fit.model);
    const split = validationData ? undefined : this.#split(table)[fold === 'all' ? 0 : fold];
    const train = toExamples(table, fold === 'all' ? undefined : split?.train);
    const validation = split ? toExamples(table, split.validation) : await this.#given(fit);
    return { train, validation, sample: train };
  }

  async #given(fit: Fit): Promise<Examples | Dataset> {
    const { validationData } = this.setup;
    if (!Array.isArray(validationData)) {
      return (await this.#stream('validationData', validationData, fit)).batches;
    }
    const labels = ['validationData[0]', 'validationData[1]'];
    const table = (this.#validation ??= await readTable(labels, validationData, fit.model));
    checkInputs(labels[0], table.xs, fit.model);
    checkTargets(labels[1], table.ys, fit.model);
    return toExamples(table);
  }

  #split({ ys, rows }: Table): Split[] {
    if (this.#splits) return this.#splits;
    const { folds, validationSplit = DEFAULT_SPLIT, splitSeed = 0 } = this.setup;
    if (rows < (folds ?? 2)) {
      const purpose = folds ? `${folds} folds` : 'a validation split';
      throw new InputError(`x has too few rows for ${purpose}: ${rows}.`);
    }
    const options = { seed: splitSeed, classes: ys.map(classesOf).find(Boolean) };
    return (this.#splits = folds
      ? foldRows(rows, folds, options)
      : [splitRows(rows, validationSplit, options)]);
  }

  async #stream(label: Label, source: unknown, { model, params, seed, fitOptions, signal }: Fit) {
    const dataset: unknown =
      typeof source === 'function' ? source.call(undefined, params, { seed }) : source;
    const isLimited = fitOptions[LENGTHS[label]] !== undefined;
    if (isDataset(dataset) && dataset.size === Infinity && !isLimited) {
      throw new InputError(`${label} is a dataset that never ends, so give ${LENGTHS[label]}.`);
    }
    const size = label === 'x' ? fitOptions.batchSize : fitOptions.validationBatchSize;
    const stream = await inBatches(label, dataset, model, size);
    if (isLimited || Number.isFinite(stream.batches.size)) return stream;
    return { ...stream, batches: this.#ends.watch(label, stream.batches, signal) };
  }
}

/** A dataset may come in a new order each time. Sorting gives each worker and rerun one split. */
async function readDataset(dataset: Dataset, { model, signal }: Fit): Promise<Table> {
  const fitOptions = { batchSize: 1024 };
  const { batches } = await inBatches('x', dataset, model, fitOptions.batchSize);
  const { xs, ys } = await gather('x', batches, { model, signal, fitOptions });
  const labels = ["x's xs", "x's ys"];
  countRows(labels.join(' and '), [...xs, ...ys]);
  const blocks = sortRows(await readNumbers([...xs, ...ys]));
  return tableOf(labels, blocks.slice(0, xs.length), blocks.slice(xs.length));
}

function readTable(labels: string[], [x, y]: unknown[], model: LayersModel): Promise<Table> {
  const xs = readBlocks(labels[0], x, model.inputNames);
  return tableOf(labels, xs, readBlocks(labels[1], y, model.outputNames));
}

async function tableOf(labels: string[], xs: Block[], ys: Block[]): Promise<Table> {
  const rows = countRows(labels.join(' and '), [...xs, ...ys]);
  const all = await readNumbers([...xs, ...ys]);
  all.forEach((numbers, at) => checkGaps(labels[at < xs.length ? 0 : 1], numbers));
  const words = all.map(({ values }) => new Uint32Array(values.buffer));
  return { xs, ys: all.slice(xs.length), rows, checksum: checksum(words) };
}

function toExamples({ xs, ys }: Table, rows?: number[]): Examples {
  const tensors = (blocks: Block[]) => blocks.map((block) => toTensor(block, rows));
  return { xs: tensors(xs), ys: tensors(ys) };
}
