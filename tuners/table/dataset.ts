import { createHash } from 'node:crypto';
import { nameKey } from '../../src/files/csv/names.js';
import { type DecimalMark, settleNumbers } from '../../src/files/csv/numbers.js';
import { readCsv } from '../../src/files/csv/read.js';
import type { Column, Table } from '../../src/files/csv/table.js';
import { InputError, show } from '../../src/input/errors.js';
import { type Inference, readColumn, whyUseless } from './infer.js';
import { readTarget, type Task } from './target.js';
import { byCodePoint, categoryKey, type Values } from './values.js';

/** How to read a data file. The names are those of the command's flags. */
export interface DataOptions {
  target: string;
  task?: Task;
  ignore?: readonly string[];
  numeric?: readonly string[];
  categorical?: readonly string[];
  missing?: readonly string[];
  decimal?: DecimalMark;
}

export interface Dataset {
  file: string;
  /** How the file was saved, in words. */
  format: string;
  /** Categories make it a classification, and numbers a regression. */
  target: Values;
  /** In order of name, so that the order of the file's columns makes no difference. */
  features: Values[];
  /** The rows that have a target. */
  rows: number[];
  leftOut: string[];
  /** Further spellings of a gap. */
  missing: readonly string[];
  warnings: string[];
}

const MIN_ROWS = 20;

const DELIMITERS: Record<string, string> = { ',': 'commas', ';': 'semicolons', '\t': 'tabs' };

/** Reads a data file, and works out what its columns are and which of them to use. */
export function loadDataset(file: string, options: DataOptions): Dataset {
  const table = readCsv(file, [options.target]);
  const targetColumn = table.get(options.target, '--target');
  const ignored = table.getAll(options.ignore ?? [], '--ignore');
  if (ignored.includes(targetColumn)) {
    throw new InputError(`--ignore: ${show(targetColumn.name)} is the target. Drop it from there.`);
  }
  const missing = options.missing ?? [];
  const stated = statedKinds(table, options);
  const warnings = [...table.notes];
  const inference: Inference = {
    table,
    gaps: new Set(missing),
    stated,
    scans: new Map(),
    warnings,
  };

  const labels = readColumn(targetColumn, inference);
  const candidates = table.columns
    .filter((column) => column !== targetColumn && !ignored.includes(column))
    .map((column) => ({ values: readColumn(column, inference), forced: stated.has(column) }));
  settleNumbers(table, inference.scans, options.decimal);

  const rows = labelledRows(table, labels, warnings);
  const target = readTarget(labels, options.task ?? taskFor(stated.get(targetColumn)), inference);
  const features = usefulFeatures(table, candidates, warnings);
  const used = new Set([target, ...features].map(({ name }) => name));
  const leftOut = table.columns.map(({ name }) => name).filter((name) => !used.has(name));
  const format = `${table.encoding}, ${DELIMITERS[table.delimiter] ?? show(table.delimiter)}`;
  return { file, format, target, features, rows, leftOut, missing, warnings };
}

/** Changes with the values that the tuning sees, and not with the way the file spells them. */
export function fingerprint({ target, features }: Dataset): string {
  const hash = createHash('sha256');
  for (const column of [target, ...features]) {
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

function labelledRows(table: Table, { name, values }: Values, warnings: string[]): number[] {
  const rows = [...values.keys()].filter((row) => !Number.isNaN(values[row]));
  if (rows.length < MIN_ROWS) {
    throw new InputError(
      `${table.file}: tuning needs at least ${MIN_ROWS} rows with a value for ${show(name)}, ` +
        `got ${rows.length}.`,
    );
  }
  if (rows.length < values.length) {
    warnings.push(
      `Left out the rows that have no ${show(name)}: ${values.length - rows.length} in all, ` +
        `starting with ${table.row(values.findIndex(Number.isNaN))}.`,
    );
  }
  return rows;
}

function usefulFeatures(
  table: Table,
  candidates: { values: Values; forced: boolean }[],
  warnings: string[],
): Values[] {
  const features: Values[] = [];
  const reasons: string[] = [];
  for (const { values, forced } of candidates) {
    const { reason, flag } = whyUseless(values) ?? {};
    const name = show(values.name);
    if (!reason || (forced && flag)) features.push(values);
    else reasons.push(`Left out ${name}: ${reason}.${flag ? ` ${flag} ${name} keeps it.` : ''}`);
  }
  if (features.length === 0) {
    throw new InputError([`${table.file} has no column left to learn from.`, ...reasons].join(' '));
  }
  warnings.push(...reasons);
  return features.sort((a, b) => byCodePoint(nameKey(a.name), nameKey(b.name)));
}
