import { InputError, show } from '../../input/errors.js';
import { decodeText, type Encoding, MEGABYTE, readBytes } from '../text.js';
import { findLayout } from './layout.js';
import { tidy } from './names.js';
import {
  countLineBreaks,
  eachRecord,
  isFilled,
  type Position,
  showRow,
  type Source,
} from './records.js';
import { Column, Table } from './table.js';

const MAX_BYTES = 250 * MEGABYTE;
export const MAX_COLUMNS = 10_000;
const MAX_LINES = 2_000_000;

const TOTAL = /^(grand )?totals?:?$/i;

/** Reads a CSV file. `expected` holds likely column names, which tell the header from a title. */
export function readCsv(file: string, expected: readonly string[] = []): Table {
  return parseCsv(file, decodeText(readBytes(file, MAX_BYTES), file), expected);
}

/** `readCsv` for a file that is already decoded. */
export function parseCsv(
  file: string,
  { text, encoding }: { text: string; encoding: Encoding },
  expected: readonly string[] = [],
): Table {
  const bytes = Buffer.from(text);
  checkLimit(file, countLineBreaks(bytes, 0, bytes.length), MAX_LINES, 'lines');
  const { delimiter, header } = findLayout(file, bytes, expected);
  const table = new Table(file, encoding, delimiter);
  fill(table, { file, bytes, delimiter }, header);
  table.columns = table.columns.filter((column) => column.named || column.cells().some(isFilled));
  if (table.columns.length === 0) throw new InputError(`${file} is empty.`);
  return table;
}

function fill(table: Table, source: Source, start: Position): void {
  let header: string[] | undefined;
  let width = 0;
  let lastRow = 0;
  let totals = 0;
  // Lone remarks and a row of totals are a footer, if no data follows them.
  let remarks: [string[], Position][] = [];

  const add = (cells: string[], position: Position) => {
    if (cells.length < width || cells.slice(table.columns.length).some(isFilled)) {
      throw misfit(table, cells, position, width);
    }
    table.add(cells, position);
  };

  eachRecord(source, start, (cells, position) => {
    const apart = position.row > lastRow + 1 || remarks.length > 0 || cells.length === 1;
    lastRow = position.row;
    if (!header) {
      header = cells;
      width = cells.findLastIndex(isFilled) + 1;
      table.columns = nameColumns(table.file, cells, position);
    } else if (cells.length === header.length && cells.every((cell, at) => cell === header![at])) {
      table.notes.push(`Skipped ${showRow(position)}, which repeats the header.`);
    } else if (
      width > 1 &&
      ((apart && isRemark(cells)) || (TOTAL.test(cells[0]) && ++totals === 1))
    ) {
      remarks.push([cells, position]);
    } else {
      for (const remark of remarks) add(...remark);
      remarks = [];
      add(cells, position);
    }
  });
  for (const [[text], position] of remarks.slice(0, 5)) {
    table.notes.push(`Skipped ${showRow(position)} as a footer: ${show(text)}.`);
  }
}

function isRemark(cells: string[]): boolean {
  return cells.findLastIndex(isFilled) === 0 && !Number.isFinite(Number(cells[0]));
}

function nameColumns(file: string, header: string[], position: Position): Column[] {
  checkLimit(file, header.length, MAX_COLUMNS, 'columns');
  const seen = new Map<string, number>();
  return header.map((cell, index) => {
    const name = tidy(cell) || `column ${index + 1}`;
    if (seen.has(name)) {
      throw new InputError(
        `${file}, ${showRow(position)}: columns ${seen.get(name)} and ${index + 1} are both ` +
          `called ${show(name)}. Rename one, or add a row of names if the file has none.`,
      );
    }
    seen.set(name, index + 1);
    return new Column(name, isFilled(cell));
  });
}

export function checkLimit(file: string, count: number, limit: number, noun: string): void {
  if (count <= limit) return;
  const [found, most] = [count, limit].map((number) => number.toLocaleString('en'));
  throw new InputError(`${file} has ${found} ${noun}, and the limit is ${most}. Use a part of it.`);
}

function misfit(table: Table, cells: string[], position: Position, width: number): InputError {
  const row = `${table.file}, ${showRow(position)}`;
  const count = `${cells.length} ${cells.length === 1 ? 'cell' : 'cells'}`;
  const sizes = `the row has ${count} and the header has ${width}`;
  const delimiter = table.delimiter === '\t' ? 'a tab' : show(table.delimiter);
  return new InputError(
    cells.length < width
      ? `${row}, column ${show(table.columns[cells.length].name)}: ${sizes}. ` +
          'Leave an empty cell for each value that is missing, or remove the row.'
      : `${row}, column ${cells.findLastIndex(isFilled) + 1}: ${sizes}. Put quotes around any ` +
          `number or text that contains ${delimiter}, or give the header the missing name.`,
  );
}
