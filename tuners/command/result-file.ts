import { extname } from 'node:path';
import { scanNumbers, settleNumbers } from '../../src/files/csv/numbers.js';
import { parseCsv } from '../../src/files/csv/read.js';
import { InputError, show } from '../../src/input/errors.js';
import { decodeText, MEGABYTE, readBytes } from '../../src/files/text.js';
import { Document, tidy } from './document.js';
import { finderOf, metricsInData, namesIn } from './metrics.js';
import { readNumber } from './number.js';

const MAX_BYTES = 2 * MEGABYTE;
const JSON_LINES = /^\s*\{.*\}\s*\n\s*\{/;
const COMMENT = /(^|\s)(#|\/\/).*/gm;
const DOUBTFUL = /^[-+]?[1-9]\d{0,2},\d{3}$/;

/** What a trial reported: the wanted metrics that were there, and the names of all that were. */
export interface Reading {
  values: ReadonlyMap<string, number>;
  names: () => string[];
}

/**
 * Reads metrics from JSON, JSON lines, YAML, CSV or lines of text; of several values the last one
 * counts. A file that holds a lone number gives the first of `wanted`.
 */
export function readResultFile(path: string, wanted: readonly string[]): Reading {
  const decoded = decodeText(readBytes(path, MAX_BYTES), path);
  const text = tidy(decoded.text);
  const bare = text.replace(COMMENT, '').trim();
  if (!bare) throw new InputError(`${path} is empty.`);
  if (DOUBTFUL.test(bare)) {
    throw new InputError(`${path}: the comma in ${show(bare)} is ambiguous. Write a plain number.`);
  }
  const lone = readNumber(bare);
  if (lone !== undefined) return { values: new Map([[wanted[0], lone]]), names: () => [wanted[0]] };

  const extension = extname(path).toLowerCase();
  if (extension === '.csv' || extension === '.tsv') return readTable(path, decoded, wanted);
  const isJson = /^(\{|\[\s*\{)/.test(bare);
  if (isJson ? JSON_LINES.test(bare) : extension !== '.yaml' && extension !== '.yml') {
    return readLines(isJson ? text : bare, wanted);
  }
  const found = metricsInData(new Document(text, path).data);
  return { values: pick(wanted, (name) => valueAt(found, name)), names: () => [...found.keys()] };
}

function readLines(text: string, wanted: readonly string[]): Reading {
  const lines = text.split('\n').reverse();
  const values = pick(wanted, (name) => {
    const find = finderOf(name);
    return find(lines.find((line) => find(line) !== undefined) ?? '');
  });
  return { values, names: () => namesIn(text) };
}

function readTable(
  path: string,
  decoded: ReturnType<typeof decodeText>,
  wanted: readonly string[],
): Reading {
  const table = parseCsv(path, decoded, wanted);
  const scans = new Map(table.columns.map((column) => [column, scanNumbers(column.cells())]));
  const values = pick(wanted, (name) => {
    const column = table.find(name);
    const cells = column?.cells() ?? [];
    // Loggers leave the cell empty on a row that is about another metric.
    const row = cells.findLastIndex((cell) => cell.trim());
    if (!column || row < 0) return undefined;
    const scan = scans.get(column)!;
    if (scan.doubtful.some((cell) => cell.row === row)) settleNumbers(table, scans);
    // A table's reader takes 93% for 0.93 and inf for text, unlike the reader of output.
    const isPlain = !scan.text.includes(row) && !cells[row].includes('%');
    const value = isPlain ? scan.values[row] : readNumber(cells[row]);
    if (value !== undefined) return value;
    throw new InputError(`${table.place(row, column)}: ${show(cells[row])} is not a number.`);
  });
  const numeric = table.columns.filter((column) => !scans.get(column)!.values.every(Number.isNaN));
  return { values, names: () => numeric.map(({ name }) => name) };
}

/** The value at a dotted path, or at the only path that ends in `name`. */
function valueAt(found: ReadonlyMap<string, number>, name: string): number | undefined {
  const nested = [...found.keys()].filter((path) => path.endsWith(`.${name}`));
  return found.get(name) ?? (nested.length === 1 ? found.get(nested[0]) : undefined);
}

function pick(names: readonly string[], find: (name: string) => number | undefined) {
  return new Map(names.flatMap((name) => [find(name) ?? []].flat().map((value) => [name, value])));
}
