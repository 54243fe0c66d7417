// Which rows serve what, and how long to train. All of it follows from the data alone, so a
// resumed study, or one with another seed, has the same test rows.
import type { Dataset } from './dataset.js';
import { blocksOf, holdOut, sample } from './parts.js';
import { fitInput, fitOutput, type Input, inputCount, type Output } from './preprocessing.js';
import { outputCount } from './scores.js';

export interface Plan {
  inputs: Input[];
  output: Output;
  /** Never seen before the tuning is over. */
  test: number[];
  /** For each test row, a block of rows that is about independent of the others. */
  blocks: number[];
  /** Empty under cross-validation. */
  validation: number[];
  folds?: number;
  /** Of a very large file, a sample. */
  train: number[];
  epochs: number;
  scoreEpoch: 'last' | 'best';
  batchSize: number;
}

const HELD_SHARE = 0.2;
const MAX_TEST_ROWS = 20_000;
const MAX_VALIDATION_ROWS = 3000;

/** With fewer rows, the choice of a setting would rest on the luck of one small validation set. */
const CROSS_VALIDATE_BELOW = 1000;
const FOLDS = 3;

/** These bound a trial's memory. A row has a cell for each input and output of the network. */
const MAX_TRAINING = { rows: 200_000, cells: 40e6 };

/**
 * These bound a trial's time. A large file gets fewer epochs rather than fewer rows, since the
 * regularization that suits a sample is too strong for the whole.
 */
const MAX_SEEN = { rows: 500_000, cells: 100e6 };
const EPOCHS = { least: 3, most: 30 };

export function planFor(dataset: Dataset): Plan {
  const { target, features, rows, split } = dataset;
  const [test, rest] = holdOut(dataset, Math.min(MAX_TEST_ROWS, HELD_SHARE * rows.length), rows);
  const isSmall = rest.length < CROSS_VALIDATE_BELOW;
  // Folds are shuffled, which is what a split by time or by group is there to avoid.
  const folds = isSmall && !split ? FOLDS : undefined;
  const [validation, usable] = folds
    ? [[], rest]
    : holdOut(dataset, Math.min(MAX_VALIDATION_ROWS, HELD_SHARE * rest.length), rest);

  const inputs = features.map((column) => fitInput(column, usable));
  const output = fitOutput(target, usable);
  const cells = inputCount(inputs) + outputCount(output);
  const rowsWithin = (limit: typeof MAX_SEEN) => Math.min(limit.rows, limit.cells / cells);
  const [train] = sample(target, rowsWithin(MAX_TRAINING), usable);
  const affordable = Math.round(rowsWithin(MAX_SEEN) / train.length);
  const epochs = Math.max(EPOCHS.least, Math.min(EPOCHS.most, affordable));
  // The best epoch on a few rows is mostly luck, and does not carry over to the final network.
  const scoreEpoch = isSmall ? 'last' : 'best';
  const [blocks, batchSize] = [blocksOf(test, split), batchFor(train)];
  return { inputs, output, test, blocks, validation, folds, train, epochs, scoreEpoch, batchSize };
}

/** A step costs tfjs about the same for any small batch, so a small file's epoch gets a dozen. */
function batchFor({ length }: number[]): number {
  return Math.max(16, Math.min(256, 2 ** Math.round(Math.log2(length / 12))));
}
