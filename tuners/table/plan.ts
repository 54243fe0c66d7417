// Which rows serve what, and how long to train. All of it follows from the data alone, so a
// resumed study, or one with another seed, has the same test rows.
import { splitRows } from '../tfjs/split.js';
import type { Dataset } from './dataset.js';
import { fitInput, fitOutput, type Input, inputCount, type Output } from './preprocessing.js';
import { outputCount } from './scores.js';

export interface Plan {
  inputs: Input[];
  output: Output;
  /** Never seen before the tuning is over. */
  test: number[];
  /** Empty under cross-validation. */
  validation: number[];
  folds?: number;
  /** The rows that the statistics come from, and that the final network trains on. */
  train: number[];
  /** The training rows that each trial uses: all of them, or a sample of a large file. */
  sample: number[];
  batchSize: number;
}

const SEED = 0;
const HELD_SHARE = 0.2;
const MAX_TEST_ROWS = 20_000;
const MAX_VALIDATION_ROWS = 3000;

/** With fewer rows, the choice of a setting would rest on the luck of one small validation set. */
const CROSS_VALIDATE_BELOW = 1000;
const FOLDS = 3;

/** These bound a trial's time, and the final network's memory. Cells are inputs and outputs. */
const SAMPLE = { rows: 10_000, cells: 3e6 };
const MAX_TRAINING_CELLS = 40e6;

export function planFor({ target, features, rows }: Dataset): Plan {
  /** Parts `from` into so many rows and the rest, with classes in proportion. */
  const take = (count: number, from: number[]): [taken: number[], rest: number[]] => {
    if (count >= from.length) return [from, []];
    const classes = target.kind === 'category' ? from.map((row) => target.values[row]) : undefined;
    const { train, validation } = splitRows(from.length, count / from.length, {
      seed: SEED,
      classes,
    });
    return [validation.map((at) => from[at]), train.map((at) => from[at])];
  };

  const [test, rest] = take(Math.min(MAX_TEST_ROWS, HELD_SHARE * rows.length), rows);
  const folds = rest.length < CROSS_VALIDATE_BELOW ? FOLDS : undefined;
  const [validation, usable] = folds
    ? [[], rest]
    : take(Math.min(MAX_VALIDATION_ROWS, HELD_SHARE * rest.length), rest);

  const inputs = features.map((column) => fitInput(column, usable));
  const output = fitOutput(target, usable);
  const cells = inputCount(inputs) + outputCount(output);
  const [train] = take(MAX_TRAINING_CELLS / cells, usable);
  const sampled = Math.max(CROSS_VALIDATE_BELOW, Math.min(SAMPLE.rows, SAMPLE.cells / cells));
  const [sample] = take(sampled, train);
  return { inputs, output, test, validation, folds, train, sample, batchSize: batchFor(sample) };
}

/** A step costs tfjs about the same for any small batch, so an epoch gets some 10 to 40 of them. */
function batchFor({ length }: number[]): number {
  return Math.max(16, Math.min(256, 2 ** Math.round(Math.log2(length / 12))));
}
