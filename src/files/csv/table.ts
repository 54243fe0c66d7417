import { suggest } from '../../input/checks.js';
import { InputError, show } from '../../input/errors.js';
import type { Encoding } from '../text.js';
import { matchName } from './names.js';
import { type Position, showRow } from './records.js';

/** Cells are kept joined, this many to a string: one string each takes several times the memory. */
const CHUNK = 512;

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

/** The name of a column that has none, by its position from 1. */
export const nameAt = (position: number | string) => `column ${position}`;
export const positionOf = ({ name }: { name: string }) => Number(name.slice(nameAt('').length));

/** The cells of a file, as text. */
export class Table {
  columns: Column[] = [];
  /** False when the first row is data, so that the columns are known by position. */
  hasHeader = true;
  /** How the file was saved, in words. */
  format = '';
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

  /** The column of that name, even in another letter case. With no header, of that position. */
  find(name: string): Column | undefined {
    const isPosition = !this.hasHeader && /^\d+$/.test(name);
    const matches = matchName(isPosition ? nameAt(name) : name, this.columns);
    if (matches.length < 2) return matches[0];
    const names = matches.map((column) => show(column.name)).join(' or ');
    throw new InputError(`${this.file}: ${show(name)} could mean ${names}. Type one exactly.`);
  }

  /** Like `find`, but refuses an unknown name and lists the columns. `asker` opens the message. */
  get(name: string, asker: string): Column {
    const column = this.find(name);
    if (column) return column;
    throw new InputError(
      `${asker}: there is no column ${show(name)}. ${this.guessAt(name)}${this.listColumns()}`,
    );
  }

  private guessAt(name: string): string {
    const hint = suggest(
      name,
      this.columns.map((column) => column.name),
    );
    if (hint.startsWith('Did') && this.hasHeader) return `${hint} `;
    const holder = this.columns.find((column) => column.cells().includes(name));
    return holder ? `It is a value of ${show(holder.name)}. ` : '';
  }

  /** Like `get`, for a repeatable flag: each of its values is a name, or names between commas. */
  getAll(names: readonly string[], flag: string): Column[] {
    return names
      .flatMap((name) => (this.find(name) ? name : name.split(',')))
      .map((name) => this.get(name.trim(), flag));
  }

  /** A sentence for an error message. */
  listColumns(): string {
    if (!this.hasHeader) {
      const last = positionOf(this.columns.at(-1)!);
      return (
        `${this.file} has no header: ${this.row(0)} looks like data. ` +
        `Give a column by its position, from 1 to ${last}, or add a row of names.`
      );
    }
    const names = this.columns.slice(0, 200).map(({ name }) => name.replace(/\p{Cc}/gu, ''));
    const more = this.columns.length - names.length;
    return `The columns of ${this.file} are: ${names.join(', ')}${more ? ` and ${more} more` : ''}.`;
  }
}
