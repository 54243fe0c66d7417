import { createHash } from 'node:crypto';
import { nameKey } from '../../src/files/csv/names.js';
import { type DecimalMark, isGap, settleNumbers } from '../../src/files/csv/numbers.js';
import { type Column, positionOf, type Table } from '../../src/files/csv/table.js';
import { InputError, show } from '../../src/input/errors.js';
import { type Inference, readColumn, readDatesOrCodes } from './infer.js';
import { readSplit, type Split, splitColumn, type SplitOptions } from './parts.js';
import { readTarget, type Target, type Task } from './target.js';
import { AN_ID, isIndex, whyUseless } from './useless.js';
import { byCodePoint, categoryKey, type Values } from './values.js';

/** How to read a table. The names are those of the command's flags. */
export interface DataOptions extends SplitOptions {
  target: string;
  task?: Task;
  ignore?: readonly string[];
  numeric?: readonly string[];
  categorical?: readonly string[];
  missing?: readonly string[];
  'not-missing'?: readonly string[];
  decimal?: DecimalMark;
}

/** What decided how the file was read, apart from what each column records of itself. */
export interface Reading {
  missing: readonly string[];
  notMissing?: readonly string[];
  /** For a file with no header: how many columns it had. */
  unnamedColumns?: number;
}

export interface Dataset {
  file: string;
  /** How the file was saved, in words. */
  format: string;
  target: Target;
  /** In order of name, so that the order of the file's columns makes no difference. */
  features: Values[];
  /** The columns that were read, but are of no use as inputs. */
  unused: Values[];
  /** The rows that have a target. */
  rows: number[];
  split?: Split;
  leftOut: string[];
  /** The columns that version 0.1 read another way, as it knew no dates, codes or unnamed index. */
  reinterpreted: string[];
  reading: Reading;
  warnings: string[];
}

const MIN_ROWS = 20;

/**
 * Works out what a table's columns are, and which of them to use. `asVersion01` does without the
 * rules that came later, so that a study of that version can go on.
 */
export function datasetOf(table: Table, options: DataOptions, asVersion01 = false): Dataset {
  const targetColumn = table.get(options.target, '--target');
  const ignored = table.getAll(options.ignore ?? [], '--ignore');
  if (ignored.includes(targetColumn)) {
    throw new InputError(`--ignore: ${show(targetColumn.name)} is the target. Drop it from there.`);
  }
  const by = splitColumn(table, options, targetColumn);
  const { missing = [], 'not-missing': notMissing = [] } = options;
  const stated = statedKinds(table, options);
  const warnings = [...table.notes];
  const gaps = { missing: new Set(missing), notMissing: new Set(notMissing) };
  const inference: Inference = { table, gaps, stated, scans: new Map(), warnings };

  const labels = readColumn(targetColumn, inference);
  const reinterpreted: string[] = [];
  const columns = new Map<Column, Values>();
  for (const column of table.columns) {
    if (column === targetColumn || (ignored.includes(column) && column !== by?.column)) continue;
    const special = asVersion01 ? undefined : readDatesOrCodes(column, inference);
    if (special) reinterpreted.push(column.name);
    columns.set(column, special ?? readColumn(column, inference));
  }
  for (const [column, decimal] of settleNumbers(table, inference.scans, options.decimal)) {
    Object.assign(columns.get(column) ?? labels, { decimal });
  }

  const rows = labelledRows(table, targetColumn, labels, warnings);
  const target = readTarget(labels, options.task ?? taskFor(stated.get(targetColumn)), inference);
  const split = by && readSplit(by, columns.get(by.column)!, rows, inference);

  // No group of the test rows occurs in training, so the groups would teach nothing.
  if (by?.kind === 'group' && !stated.has(by.column)) columns.delete(by.column);
  for (const column of ignored) columns.delete(column);
  const [first] = table.columns;
  const index = !asVersion01 && isIndex(first, columns.get(first), inference) ? first : undefined;
  if (index) reinterpreted.push(index.name);
  const { features, unused } = chooseFeatures(columns, index, inference);

  const used = new Set([target, ...features].map(({ name }) => name));
  const leftOut = table.columns.map(({ name }) => name).filter((name) => !used.has(name));
  const unnamedColumns = table.hasHeader ? undefined : positionOf(table.columns.at(-1)!);
  const reading = { missing, notMissing, unnamedColumns };
  const { file, format } = table;
  return {
    file,
    format,
    target,
    features,
    unused,
    rows,
    split,
    leftOut,
    reinterpreted,
    reading,
    warnings,
  };
}

/** What a stored study must have been made with, for its scores to be comparable. */
export function settingsOf(dataset: Dataset) {
  const { target, split } = dataset;
  const task = taskFor(target.kind);
  return {
    metric: `${task} of ${target.name.toLowerCase()}`,
    "the data's checksum": fingerprint(dataset),
    ...(split && { split: `by ${split.kind}` }),
  };
}

/** Changes with the values that the tuning sees, and not with the way the file spells them. */
export function fingerprint({ target, features, split }: Dataset): string {
  const hash = createHash('sha256');
  for (const column of [target, ...features, ...(split ? [split.column] : [])]) {
    const labels = column.kind === 'category' ? column.labels : [];
    hash.update(JSON.stringify([nameKey(column.name), labels.map((l) => categoryKey(l, false))]));
    // The bits of a NaN differ between processors.
    const gapless = column.values.map((value) => (Number.isNaN(value) ? Infinity : value + 0));
    hash.update(gapless);
  }
  return hash.digest('hex').slice(0, 12);
}

function statedKinds(table: Table, options: DataOptions): Inference['stated'] {
  const numeric = table.getAll(options.numeric ?? [], '--numeric');
  const categorical = table.getAll(options.categorical ?? [], '--categorical');
  const both = numeric.find((column) => categorical.includes(column));
  if (both) {
    throw new InputError(`${show(both.name)} is both --numeric and --categorical. Keep one.`);
  }
  return new Map<Column, Values['kind']>([
    ...numeric.map((column) => [column, 'number'] as const),
    ...categorical.map((column) => [column, 'category'] as const),
  ]);
}

function taskFor(kind: Values['kind'] | undefined): Task | undefined {
  return kind && (kind === 'number' ? 'regression' : 'classification');
}

function labelledRows(
  table: Table,
  column: Column,
  { kind, name, values }: Values,
  warnings: string[],
) {
  const rows = [...values.keys()].filter((row) => !Number.isNaN(values[row]));
  const word = column
    .cells()
    .find((cell, row) => Number.isNaN(values[row]) && /^\w+$/.test(cell) && isGap(cell));
  const hint =
    word && kind === 'category'
      ? ` If ${show(word)} is a class, add --not-missing ${show(word)}.`
      : '';
  if (rows.length < MIN_ROWS) {
    throw new InputError(
      `${table.file}: tuning needs at least ${MIN_ROWS} rows with a value for ${show(name)}, ` +
        `got ${rows.length}.${hint}`,
    );
  }
  if (rows.length < values.length) {
    warnings.push(
      `Left out the rows that have no ${show(name)}: ${values.length - rows.length} in all, ` +
        `starting with ${table.row(values.findIndex(Number.isNaN))}.${hint}`,
    );
  }
  return rows;
}

function chooseFeatures(
  columns: Map<Column, Values>,
  index: Column | undefined,
  inference: Inference,
) {
  const features: Values[] = [];
  const unused: Values[] = [];
  const reasons: string[] = [];
  for (const [column, values] of columns) {
    const { reason, flag } =
      column === index ? AN_ID : (whyUseless(column, values, inference) ?? {});
    const name = show(column.name);
    if (!reason || (inference.stated.has(column) && flag)) features.push(values);
    else {
      reasons.push(`Left out ${name}: ${reason}.${flag ? ` ${flag} ${name} keeps it.` : ''}`);
      unused.push(values);
    }
  }
  if (features.length === 0) {
    const message = `${inference.table.file} has no column left to learn from.`;
    throw new InputError([message, ...reasons].join(' '));
  }
  inference.warnings.push(...reasons);
  features.sort((a, b) => byCodePoint(nameKey(a.name), nameKey(b.name)));
  return { features, unused };
}
