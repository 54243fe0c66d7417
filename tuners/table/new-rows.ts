// Reads new rows as a saved model's training rows were read, and warns of what is unlike them.
import { type DecimalMark, type NumberScan, settleNumbers } from '../../src/files/csv/numbers.js';
import { type Column, positionOf, type Table } from '../../src/files/csv/table.js';
import { InputError, show } from '../../src/input/errors.js';
import { scanDates, showSpan } from './dates.js';
import { type CategoryInput, type Input, MAX_LABELS, slotsOf } from './preprocessing.js';
import type { Preprocessing } from './saved.js';
import { type Categories, type Gaps, readCategories, scanWithUnit, type Values } from './values.js';

/** A value is far outside a range when it is beyond it by this share of the range's length. */
const FAR = 0.5;

/** The values for each of the model's inputs. */
export function readNewRows(
  table: Table,
  saved: Preprocessing,
  { missing = [], decimal }: { missing?: readonly string[]; decimal?: DecimalMark },
): { columns: Values[]; warnings: string[] } {
  const { inputs } = saved;
  const sources = sourcesOf(table, saved);
  if (table.rowCount === 0) throw new InputError(`${table.file} has no rows below its header.`);
  const gaps = {
    missing: new Set([...saved.missing, ...missing]),
    notMissing: new Set(saved.notMissing),
  };
  const scans = new Map<Column, NumberScan>();
  const columns = inputs.map((input, at) => readInput(input, sources[at], { table, gaps, scans }));
  const marks = inputs.map((input) => (input.kind === 'number' ? input.decimal : undefined));
  settleNumbers(table, scans, decimal, new Map(sources.map((source, at) => [source, marks[at]])));

  const warnings = inputs.flatMap((input, at) =>
    surprisesOf(input, columns[at]).flatMap(([isOne, words]) => {
      const rows = [...columns[at].values.keys()].filter((row) => isOne(columns[at].values[row]));
      if (rows.length === 0) return [];
      const cell = show(sources[at].cells()[rows[0]]);
      const others = rows.length > 1 ? ` (${rows.length} cells in all)` : '';
      return [`${table.place(rows[0], sources[at])}: ${words(cell)}${others}.`];
    }),
  );
  return { columns, warnings: [...table.notes, ...warnings] };
}

/** Each input's column: by name or, with no header, by position, with or without the target. */
function sourcesOf(table: Table, { inputs, output, unnamedColumns = 0 }: Preprocessing): Column[] {
  if (table.hasHeader) {
    const asker = 'The model needs every column that it was trained on';
    return inputs.map(({ name }) => table.get(name, asker));
  }
  const lacking = unnamedColumns - table.columns.length;
  if (lacking !== 0 && lacking !== 1) {
    throw new InputError(
      `${table.file} must have the ${unnamedColumns} columns of the training file, or all but ` +
        `the target (${output.name}), in the same order. It has ${table.columns.length}.`,
    );
  }
  return inputs
    .map(positionOf)
    .map((position) => table.columns[position - 1 - (position > positionOf(output) ? lacking : 0)]);
}

/** Reads a column as the kind that it was in training, whatever it looks like here. */
function readInput(
  input: Input,
  column: Column,
  { table, gaps, scans }: { table: Table; gaps: Gaps; scans: Map<Column, NumberScan> },
): Values {
  const { kind, name } = input;
  const cells = column.cells();
  if (kind === 'category') return readCategories(name, cells, { gaps, exact: input.exact });
  if (kind === 'date') {
    const { values, fault } = scanDates(cells, gaps.missing, input.order);
    if (!fault) return { kind, name, values };
    const { row, reason } = fault;
    throw new InputError(`${table.place(row, column)}: ${show(cells[row])} ${reason}.`);
  }
  const scan = scanWithUnit(cells, gaps.missing, input.unit);
  scans.set(column, scan);
  if (scan.text.length === 0) return { kind, name, values: scan.values };
  const text = show(cells[scan.text[0]]);
  throw new InputError(
    `${table.place(scan.text[0], column)}: the model needs a number here, got ${text}. ` +
      `Correct it, or add --missing ${text} if it marks a gap.`,
  );
}

type Surprise = [isOne: (value: number) => boolean, words: (cell: string) => string];

/** The kinds of value of which the network has learnt nothing. */
function surprisesOf(input: Input, column: Values): Surprise[] {
  const filling = input.kind === 'category' ? "none of the column's categories" : 'the median';
  const gap: Surprise = [
    (value) => Number.isNaN(value) && !input.marksGaps,
    () => `the value is missing, which it never was in training. It counts as ${filling}`,
  ];
  if (input.kind === 'category') return [unknownTo(input, column as Categories), gap];
  if (!input.range) return [gap];
  const [low, high] = input.range;
  const margin = FAR * (high - low);
  const range = input.kind === 'date' ? showSpan(input.range) : `${low} to ${high}`;
  const far: Surprise = [
    (value) => value < low - margin || value > high + margin,
    (cell) =>
      `${cell} is far outside the training rows' range of ${range}, so do not trust its prediction`,
  ];
  return [far, gap];
}

function unknownTo({ labels, rare, exact }: CategoryInput, column: Categories): Surprise {
  const slots = slotsOf({ labels: [...labels, ...(rare ?? [])], exact }, column);
  const isListed = rare !== undefined || labels.length < MAX_LABELS;
  const fact = isListed ? 'did not occur' : `was not among the ${MAX_LABELS} commonest`;
  return [
    (code) => slots[code] === -1,
    (cell) => `${cell} ${fact} in training, so it counts as none of the column's categories`,
  ];
}
