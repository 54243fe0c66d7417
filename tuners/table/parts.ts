// Ways to part the rows: shuffled, by time, or by group.
import type { Column, Table } from '../../src/files/csv/table.js';
import { InputError, show } from '../../src/input/errors.js';
import { shuffled, splitRows } from '../tfjs/split.js';
import { scanDates } from './dates.js';
import type { Inference } from './infer.js';
import type { Target } from './target.js';
import { distinct, present, type Values } from './values.js';

export interface SplitOptions {
  'split-by-time'?: string;
  'split-by-group'?: string;
}

/** Rows with the same value in `column` stay together. By time, the latest are held out. */
export interface Split<C = Values> {
  kind: 'time' | 'group';
  column: C;
}

type Parted = [taken: number[], rest: number[]];

const SEED = 0;

/** Enough for a fifth to be held out. */
const LEAST_UNITS = 5;

/** Rows that are close in time depend on each other, so they need longer blocks. */
const BLOCKS = { time: 10, other: 20 };

/** The column that the flags name to split by, if any. */
export function splitColumn(table: Table, options: SplitOptions, target: Column) {
  const [split, second] = (['time', 'group'] as const).flatMap((kind): Split<Column>[] => {
    const name = options[`split-by-${kind}`];
    return name === undefined ? [] : [{ kind, column: table.get(name, `--split-by-${kind}`) }];
  });
  if (second) throw new InputError('Give only one of --split-by-time and --split-by-group.');
  if (split?.column !== target) return split as Split<Column> | undefined;
  throw new InputError(
    `--split-by-${split.kind}: ${show(target.name)} is the target. Name another.`,
  );
}

/** Checks that a column can part these rows. */
export function readSplit(
  { kind, column: source }: Split<Column>,
  column: Values,
  rows: number[],
  { table, gaps, warnings }: Inference,
): Split {
  const flag = `--split-by-${kind}`;
  if (kind === 'time' && column.kind === 'category') {
    const cells = source.cells();
    const { fault, values } = scanDates(cells, gaps.missing);
    if (fault) {
      const { row, reason } = fault;
      throw new InputError(`${flag}: ${table.place(row, source)}: ${show(cells[row])} ${reason}.`);
    }
    column = { kind: 'date', name: column.name, values };
  }
  const { name, values } = column;
  const units = distinct(present(values, rows), LEAST_UNITS).length;
  if (units < LEAST_UNITS) {
    throw new InputError(
      `${flag} needs ${LEAST_UNITS} or more different values, and ${show(name)} has ${units}. ` +
        'Name another column.',
    );
  }
  const unknown = rows.filter((row) => Number.isNaN(values[row]));
  if (unknown.length > 0) {
    warnings.push(
      `The rows that have no ${show(name)} are only trained on: ${unknown.length} in all, ` +
        `starting with ${table.row(unknown[0])}.`,
    );
  }
  return { kind, column };
}

/** Parts `from` into about so many rows to judge by, and the rest. */
export function holdOut(
  { target, split }: { target: Target; split?: Split },
  count: number,
  from: number[],
): Parted {
  if (!split) return sample(target, count, from);
  const { values } = split.column;
  const units = new Map<number, number[]>();
  for (const row of from) {
    const unit = units.get(values[row]);
    if (unit) unit.push(row);
    else if (!Number.isNaN(values[row])) units.set(values[row], [row]);
  }
  const keys = [...units.keys()].sort((a, b) => b - a);
  const queue = (split.kind === 'time' ? keys : shuffle(keys, SEED)).map((key) => units.get(key)!);

  const taken: number[][] = [];
  let size = 0;
  // Two units are left, for the training and the validation.
  for (const unit of queue.slice(0, -2)) {
    if (size + unit.length / 2 <= count) {
      taken.push(unit);
      size += unit.length;
    } else if (split.kind === 'time') break;
  }
  const held = new Set(taken.length > 0 ? taken.flat() : queue[0]);
  return [[...held], from.filter((row) => !held.has(row))];
}

/** Parts `from` at random into so many rows and the rest, with classes in proportion. */
export function sample(target: Target, count: number, from: number[]): Parted {
  if (count >= from.length) return [from, []];
  const classes = target.kind === 'category' ? from.map((row) => target.values[row]) : undefined;
  const { train, validation } = splitRows(from.length, count / from.length, {
    seed: SEED,
    classes,
  });
  return [validation.map((at) => from[at]), train.map((at) => from[at])];
}

/** Cuts the rows that `holdOut` took into blocks, between times or groups. Gives each row's block. */
export function blocksOf(rows: number[], split?: Split): number[] {
  const count = split?.kind === 'time' ? BLOCKS.time : BLOCKS.other;
  const values = split?.column.values;
  let block = 0;
  return rows.map((row, at) => {
    if (!values || values[row] !== values[rows[at - 1]])
      block = Math.floor((count * at) / rows.length);
    return block;
  });
}

export const shuffle = (rows: readonly number[], seed: number) =>
  shuffled(rows.length, seed).map((at) => rows[at]);
