import type { LayersModel } from '@tensorflow/tfjs';
import { InputError } from '../../src/input/errors.js';
import type { AnyParams } from '../../src/space/types.js';
import { type Examples, gather, inBatches, isDataset, isStream } from './datasets.js';
import { checkInputs, checkTargets } from './mismatch.js';
import { DEFAULT_SPLIT, type FitOptions } from './options.js';
import { type Block, classesOf, countRows, readBlocks, sortRows, toTensor } from './rows.js';
import { foldRows, type Split, splitRows } from './split.js';
import { tf } from './host.js';
import type { Dataset, TrainSetup } from './types.js';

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
  ys: Block[];
  rows: number;
}

/** A model that is built, and what it is to be fitted with. */
export interface Fit {
  model: LayersModel;
  params: AnyParams;
  seed: number;
  fitOptions: FitOptions;
}

/**
 * The user's data, split once for all trials. It holds no tensors of its own between them, and is
 * read when the first model shows how many inputs and outputs there are.
 */
export class TrainingData {
  #train?: Table;
  #validation?: Table;
  #splits?: Split[];

  constructor(private readonly setup: TrainSetup) {}

  /** Call this in a sandbox, which will dispose of the tensors. */
  async open(fold: Fold, fit: Fit): Promise<FoldData> {
    const { x, y, validationData } = this.setup;
    if (isStream(x) && validationData) {
      const { batches, first, wasBatched } = await stream('x', x, fit);
      if (wasBatched && fit.fitOptions.batchSizeGiven) {
        throw new InputError(
          'batchSize cannot apply to x, a dataset that is already in batches. ' +
            'Leave out .batch(), and it will be batched for each trial.',
        );
      }
      return { train: batches, validation: await this.#given(fit), sample: first };
    }
    const table = (this.#train ??= isDataset(x)
      ? await readDataset(x, fit.model)
      : readTable(['x', 'y'], [x, y], fit.model));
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
      return (await stream('validationData', validationData, fit)).batches;
    }
    const labels = ['validationData[0]', 'validationData[1]'];
    const table = (this.#validation ??= readTable(labels, validationData, fit.model));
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
}

/** The options that say where to leave each dataset. */
const LENGTHS = { x: 'batchesPerEpoch', validationData: 'validationBatches' } as const;

function stream(label: keyof typeof LENGTHS, source: unknown, fit: Fit) {
  const { model, params, seed, fitOptions } = fit;
  const dataset: unknown =
    typeof source === 'function' ? source.call(undefined, params, { seed }) : source;
  if (isDataset(dataset) && dataset.size === Infinity && !fitOptions[LENGTHS[label]]) {
    throw new InputError(`${label} is a dataset that never ends, so give ${LENGTHS[label]}.`);
  }
  return inBatches(label, dataset, model, fitOptions.batchSize);
}

/** A dataset may come in a new order each time. Sorting gives each worker and rerun one split. */
async function readDataset(dataset: Dataset, model: LayersModel): Promise<Table> {
  const { batches } = await inBatches('x', dataset, model, 1024);
  const { xs, ys } = await gather('x', batches, model);
  const { rows } = readTable(["x's xs", "x's ys"], [xs, ys], model);
  const blocks = sortRows([...xs, ...ys]);
  return { xs: blocks.slice(0, xs.length), ys: blocks.slice(xs.length), rows };
}

function readTable(labels: string[], [x, y]: unknown[], model: LayersModel): Table {
  const xs = readBlocks(labels[0], x, model.inputNames);
  const ys = readBlocks(labels[1], y, model.outputNames);
  return { xs, ys, rows: countRows(labels.join(' and '), [...xs, ...ys]) };
}

function toExamples({ xs, ys }: Table, rows?: number[]): Examples {
  return {
    xs: xs.map((block) => toTensor(block, rows)),
    // tfjs's sparse cross-entropy refuses labels that are stored as integers.
    ys: ys.map((block) => tf.tidy(() => tf.cast(toTensor(block, rows), 'float32'))),
  };
}
