// Puts a file's rows into a table, and notes each one that it passes over.
import { InputError, show } from '../../input/errors.js';
import { checkLimit, MAX_COLUMNS } from '../limits.js';
import { type HeaderOptions, type Row, widthOf } from './header.js';
import type { Layout } from './layout.js';
import { tidy } from './names.js';
import { isFilled, type Position, showRow, START } from './records.js';
import { Column, nameAt, type Table } from './table.js';

export interface TableOptions extends HeaderOptions {
  /** Whether a row of empty cells is a row of gaps, rather than nothing. */
  keepEmpty?: boolean;
}

type Visit = (cells: string[], position: Position) => void;

const TOTAL = /^(grand )?totals?:?$/i;

/** With no header or title, the empty rows above the first filled one are rows like any other. */
export const startOf = ({ top, titles }: Pick<Layout, 'top' | 'titles'>): Position =>
  top.isHeader || titles.length > 0 ? top.row.position : START;

/** `eachRow` gives the rows from `startOf` the layout on. A blank line has no cells. */
export function fill(
  table: Table,
  { top, titles }: Pick<Layout, 'top' | 'titles'>,
  eachRow: (visit: Visit) => void,
  { keepEmpty = false }: TableOptions,
): Table {
  let header: string[] | undefined;
  let width = 0;
  let lastRow = 0;
  let totals = 0;
  const repeats: Row[] = [];
  const empty: Row[] = [];
  // Lone remarks and a row of totals are a footer, if no data follows them.
  let pending: Row[] = [];

  const add = ({ cells, position }: Row) => {
    if (!cells.some(isFilled)) {
      // With one column, a blank line is how a gap is written.
      if (keepEmpty && (cells.length > 0 || width === 1)) table.add([], position);
      else empty.push({ cells, position });
    } else if (cells.length < width || cells.slice(table.columns.length).some(isFilled)) {
      throw misfit(table, cells, position, width);
    } else table.add(cells, position);
  };

  table.hasHeader = top.isHeader;
  eachRow((cells, position) => {
    const row = { cells, position };
    if (!cells.some(isFilled)) return void pending.push(row);
    const apart = position.row > lastRow + 1 || pending.length > 0 || cells.length === 1;
    lastRow = position.row;
    if (!header) {
      header = top.isHeader ? cells : cells.map(() => '');
      width = widthOf(cells);
      table.columns = nameColumns(table.file, header, position);
      if (!top.isHeader) [...pending, row].forEach(add);
      pending = [];
    } else if (cells.length === header.length && cells.every((cell, at) => cell === header![at])) {
      repeats.push(row);
    } else if (
      width > 1 &&
      ((apart && isRemark(cells)) || (TOTAL.test(cells[0]) && ++totals === 1))
    ) {
      pending.push(row);
    } else {
      pending.forEach(add);
      pending = [];
      add(row);
    }
  });
  const footer = pending.filter(({ cells }) => cells.some(isFilled));
  if (keepEmpty && footer.length === 0) pending.filter(({ cells }) => cells.length).forEach(add);

  table.notes.push(
    ...skipped(titles, 'a title'),
    ...skipped(repeats, 'a repeat of the header'),
    ...skipped(empty, 'empty'),
    ...skipped(footer, 'a footer'),
  );
  // A file of new rows may have nothing but gaps in a column that is known by its position.
  const keepsAll = keepEmpty && !top.isHeader;
  table.columns = table.columns.filter((c) => keepsAll || c.named || c.cells().some(isFilled));
  if (table.columns.length === 0) throw new InputError(`${table.file} is empty.`);
  return table;
}

function skipped(rows: Row[], kind: string): string[] {
  if (rows.length === 0) return [];
  const others = rows.length > 1 ? ` and ${(rows.length - 1).toLocaleString('en')} more` : '';
  const text = rows[0].cells.filter(isFilled).join(' ');
  return [`Skipped ${showRow(rows[0].position)}${others} as ${kind}${text && `: ${show(text)}`}.`];
}

function isRemark(cells: string[]): boolean {
  return widthOf(cells) === 1 && !Number.isFinite(Number(cells[0]));
}

function nameColumns(file: string, header: string[], position: Position): Column[] {
  checkLimit(file, header.length, MAX_COLUMNS, 'columns');
  const seen = new Map<string, number>();
  return header.map((cell, index) => {
    const name = tidy(cell) || nameAt(index + 1);
    if (seen.has(name)) {
      throw new InputError(
        `${file}, ${showRow(position)}: columns ${seen.get(name)} and ${index + 1} are both ` +
          `called ${show(name)}. Rename one.`,
      );
    }
    seen.set(name, index + 1);
    return new Column(name, isFilled(cell));
  });
}

function misfit(table: Table, cells: string[], position: Position, width: number): InputError {
  const row = `${table.file}, ${showRow(position)}`;
  const count = `${cells.length} ${cells.length === 1 ? 'cell' : 'cells'}`;
  const sizes = `the row has ${count} and the ${table.hasHeader ? 'header' : 'first'} has ${width}`;
  const delimiter = { '\t': 'a tab', ' ': 'a space' }[table.delimiter] ?? show(table.delimiter);
  return new InputError(
    cells.length < width
      ? `${row}, column ${show(table.columns[cells.length].name)}: ${sizes}. ` +
          'Leave an empty cell for each value that is missing, or remove the row.'
      : `${row}, column ${widthOf(cells)}: ${sizes}. Put quotes around any ` +
          `number or text that contains ${delimiter}, or give the header the missing name.`,
  );
}
