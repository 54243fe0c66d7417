import { extname } from 'node:path';
import { scanNumbers, settleNumbers } from '../../../src/files/csv/numbers.js';
import { parseCsv } from '../../../src/files/csv/read.js';
import { decodeText, MEGABYTE, readBytes } from '../../../src/files/text.js';
import { isRecord } from '../../../src/input/checks.js';
import { InputError, show } from '../../../src/input/errors.js';
import { Document, tidy } from '../document.js';
import { metricsInData } from './data.js';
import { namesIn } from './mentions.js';
import { readNumber } from './number.js';
import { findersOf } from './pattern.js';
import { type Quantity, readQuantity } from './quantity.js';
import { type Reading, readingOf } from './reading.js';
import { isRoleWord } from './roles.js';
import { Transcript } from './transcript.js';

const MAX_BYTES = 2 * MEGABYTE;
const JSON_LINES = /^\s*\{.*\}\s*\n\s*\{/;
const COMMENT = /(^|\s)(#|\/\/).*/gm;
const DOUBTFUL = /^[-+]?[1-9]\d{0,2},\d{3}$/;

type Decoded = ReturnType<typeof decodeText>;

/**
 * Reads metrics from JSON, JSON lines, YAML, CSV or lines of text. A file that holds a lone number
 * gives the first of `wanted`.
 */
export function readResultFile(path: string, wanted: readonly string[]): Reading {
  const decoded = decodeText(readBytes(path, MAX_BYTES), path);
  const text = tidy(decoded.text);
  const bare = text.replace(COMMENT, '').trim();
  if (!bare) throw new InputError(`${path} is empty.`);
  if (DOUBTFUL.test(bare)) {
    throw new InputError(`${path}: the comma in ${show(bare)} is ambiguous. Write a plain number.`);
  }
  const lone = readQuantity(bare);
  if (lone) return readPaths(new Map([[wanted[0], [lone]]]), wanted);

  const extension = extname(path).toLowerCase();
  if (extension === '.csv' || extension === '.tsv') return readTable(path, decoded, wanted);
  const isJson = /^(\{|\[\s*\{)/.test(bare);
  if (isJson && JSON_LINES.test(bare)) {
    const lines = text.split('\n');
    return { ...readLines(lines, wanted), info: infoIn(lines.map(parseLine)) };
  }
  if (!isJson && !/^\.ya?ml$/.test(extension)) return readLines(bare.split('\n'), wanted);

  const { data } = new Document(text, path);
  const records = [data].flat();
  const hasRoles =
    records.length > 1 &&
    records.some((each) => isRecord(each) && Object.values(each).some(isRole));
  const reading = hasRoles ? readRecords(records, wanted) : readPaths(metricsInData(data), wanted);
  return { ...reading, info: infoIn(records) };
}

const isRole = (value: unknown) => typeof value === 'string' && isRoleWord(value.trim());

function readLines(lines: readonly string[], wanted: readonly string[]): Reading {
  const transcript = new Transcript(findersOf(wanted), { keepsValues: true });
  const screen = transcript.screen();
  for (const line of lines) {
    screen.draw(line);
    screen.endLine();
  }
  transcript.end();
  return readingOf(transcript, () => namesIn(lines.join('\n')));
}

/** Rows for training and for validation are told apart as printed lines are. */
function readRecords(records: readonly unknown[], wanted: readonly string[]): Reading {
  return readLines(
    records.map((record) => JSON.stringify(record)),
    wanted,
  );
}

/** A name gives the values at that dotted path, or at the only path that ends in it. */
function readPaths(found: ReadonlyMap<string, Quantity[]>, wanted: readonly string[]): Reading {
  const metrics = wanted.flatMap((name) => {
    const nested = [...found.keys()].filter((path) => path.endsWith(`.${name}`));
    const values = found.get(name) ?? (nested.length === 1 ? found.get(nested[0]) : undefined);
    return values ? [[name, { last: values.at(-1)!, values }] as const] : [];
  });
  return { metrics: new Map(metrics), names: () => [...found.keys()] };
}

function readTable(path: string, decoded: Decoded, wanted: readonly string[]): Reading {
  const stems = wanted.map((name) =>
    name.replace(/^(\S+) /, (whole, first: string) => (isRoleWord(first) ? '' : whole)),
  );
  const table = parseCsv(path, decoded, [...wanted, ...stems]);
  const scans = new Map(table.columns.map((column) => [column, scanNumbers(column.cells())]));
  const cells = table.columns.map((column) => column.cells().map((cell) => cell.trim()));
  const roles = cells.find((column) => column.every(isRole));
  const records = cells[0].map((_, row): Record<string, unknown> =>
    roles ? { split: roles[row] } : {},
  );

  wanted.forEach((fullName, index) => {
    const name = table.find(fullName) || !roles ? fullName : stems[index];
    const column = table.find(name);
    if (!column) return;
    const [own, scan] = [cells[table.columns.indexOf(column)], scans.get(column)!];
    const last = own.findLastIndex(Boolean);
    if (scan.doubtful.some(({ row }) => row === last)) settleNumbers(table, scans);
    const texts = new Set(scan.text);
    own.forEach((cell, row) => {
      if (!cell) return;
      // A table's reader takes 93% for 0.93 and inf for text, unlike the reader of output.
      const isPlain = !texts.has(row) && !cell.includes('%');
      if (isPlain || readQuantity(cell)) records[row][name] = isPlain ? scan.values[row] : cell;
      else if (row === last)
        throw new InputError(`${table.place(row, column)}: ${show(cell)} is not a number.`);
    });
    if (last >= 0 && lacksLastValue(cells, own, last)) records.at(-1)![name] = null;
  });

  const numeric = table.columns.filter((column) => !scans.get(column)!.values.every(Number.isNaN));
  const lastRow = table.columns.map(({ name }, index) => [name, cells[index].at(-1)] as const);
  return {
    ...readRecords(records, wanted),
    names: () => numeric.map(({ name }) => name),
    info: Object.fromEntries(
      lastRow.filter(
        ([, cell], index) => cell && !numeric.includes(table.columns[index]) && !readQuantity(cell),
      ),
    ),
  };
}

/**
 * Loggers leave a cell empty on a row that is about something else. The value is missing, though, if
 * the last row is the first of its kind, and the row with the last value has all that it has.
 */
function lacksLastValue(
  columns: readonly string[][],
  own: readonly string[],
  filled: number,
): boolean {
  const end = own.length - 1;
  const shapeOf = (row: number) => columns.map((column) => Boolean(column[row])).join();
  const shape = shapeOf(end);
  if (filled === end || own.findIndex((_, row) => shapeOf(row) === shape) < filled) return false;
  return columns.every((column) => column[filled] || !column[end]);
}

/** Python writes NaN into its JSON, and people leave commas. */
function parseLine(line: string): unknown {
  try {
    return JSON.parse(
      line
        .replace(/(?<=[:,[] ?)(NaN|-?Infinity)(?=[,}\]])/g, 'null')
        .replace(/,\s*(?=}?\s*$)/g, ''),
    );
  } catch {
    return undefined;
  }
}

/** The fields that hold anything but numbers. Of several records, the latest to have a field gives it. */
function infoIn(records: readonly unknown[]): Record<string, unknown> {
  const isNumeric = (value: unknown): boolean => {
    if (typeof value === 'object') return Object.values(value ?? {}).every(isNumeric);
    return typeof value === 'string'
      ? !Number.isFinite(readNumber(value) ?? 0)
      : typeof value === 'number';
  };
  const fields = records.filter(isRecord).flatMap((record) => Object.entries(record));
  return Object.fromEntries(fields.filter(([, value]) => !isNumeric(value)));
}
