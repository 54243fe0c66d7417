import { suggest } from '../checks.js';
import { InputError, show } from '../errors.js';
import { decodeText, type Encoding, MEGABYTE, readBytes } from '../text.js';
import { findLayout } from './layout.js';
import { matchName, tidy } from './names.js';
import { eachRecord, isFilled, type Position, showRow, type Source } from './records.js';

export const MAX_BYTES = 250 * MEGABYTE;
export const MAX_COLUMNS = 10_000;

/** Cells are kept joined, this many to a string: one string each takes several times the memory. */
const CHUNK = 512;

const TOTAL = /^(grand )?totals?:?$/i;

export class Column {
  private readonly chunks: string[] = [];
  private pending: string[] = [];

  constructor(
    readonly name: string,
    /** False when the header's cell is empty, and `name` is made up from the position. */
    readonly named: boolean,
  ) {}

  add(cell: string): void {
    if (this.pending.push(cell) < CHUNK) return;
    // Decoded text never holds a NUL.
    this.chunks.push(this.pending.join('\0'));
    this.pending = [];
  }

  /** A fresh array of the cells. Only those that were in quotes can start or end with a space. */
  cells(): string[] {
    return ([] as string[]).concat(...this.chunks.map((chunk) => chunk.split('\0')), this.pending);
  }
}

/** The cells of a CSV file, as text. */
export class Table {
  columns: Column[] = [];
  /** What was passed over, for the user to see. */
  readonly notes: string[] = [];
  private readonly rows: number[] = [];
  private readonly lines: number[] = [];

  constructor(
    readonly file: string,
    readonly encoding: Encoding,
    readonly delimiter: string,
  ) {}

  get rowCount(): number {
    return this.rows.length;
  }

  add(cells: string[], { row, line }: Position): void {
    this.columns.forEach((column, index) => column.add(cells[index] ?? ''));
    this.rows.push(row);
    this.lines.push(line);
  }

  /** The data row at `index`, numbered as a spreadsheet shows it. */
  row(index: number): string {
    return showRow({ row: this.rows[index], line: this.lines[index] });
  }

  /** Where a cell is, to open a message with. */
  place(index: number, column: { name: string }): string {
    return `${this.file}, ${this.row(index)}, column ${show(column.name)}`;
  }

  /** The column of that name, even if typed in another letter case. */
  find(name: string): Column | undefined {
    const matches = matchName(name, this.columns);
    if (matches.length < 2) return matches[0];
    const names = matches.map((column) => show(column.name)).join(' or ');
    throw new InputError(`${this.file}: ${show(name)} could mean ${names}. Type one exactly.`);
  }

  /** Like `find`, but refuses an unknown name and lists the columns. `asker` opens the message. */
  get(name: string, asker: string): Column {
    const column = this.find(name);
    if (column) return column;
    const hint = suggest(
      name,
      this.columns.map((column) => column.name),
    );
    const guess = hint.startsWith('Did') ? `${hint} ` : '';
    throw new InputError(
      `${asker}: there is no column ${show(name)}. ${guess}${this.listColumns()}`,
    );
  }

  /** Like `get`, for a repeatable flag: each of its values is a name, or names between commas. */
  getAll(names: readonly string[], flag: string): Column[] {
    return names
      .flatMap((name) => (this.find(name) ? name : name.split(',')))
      .map((name) => this.get(name.trim(), flag));
  }

  /** A sentence for an error message. */
  listColumns(): string {
    const names = this.columns.slice(0, 200).map(({ name }) => name.replace(/\p{Cc}/gu, ''));
    const more = this.columns.length - names.length;
    return `The columns of ${this.file} are: ${names.join(', ')}${more ? ` and ${more} more` : ''}.`;
  }
}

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
  if (header.length > MAX_COLUMNS) {
    const [count, limit] = [header.length, MAX_COLUMNS].map((n) => n.toLocaleString('en'));
    throw new InputError(`${file} has ${count} columns, and the limit is ${limit}.`);
  }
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
