// Tells a header from titles and from data, by how each row's cells compare with those below.
import { fold, nameKey } from './names.js';
import { isGap, readings } from './numbers.js';
import { isFilled, type Position } from './records.js';

export interface Row {
  cells: string[];
  position: Position;
}

export interface HeaderOptions {
  /** Likely names. They choose among the rows that look like a header, and make none look so. */
  expected?: readonly string[];
  /** Whether there is a header, if that is known. */
  header?: boolean;
}

/** The row that a table starts with. */
export interface Top {
  row: Row;
  /** False when it is data already. */
  isHeader: boolean;
  /** Whether it is a header with an expected name. */
  isExpected: boolean;
}

/** How many rows are enough to tell the layout. */
export const SAMPLE_ROWS = 200;

/** At most so many rows that span the table are taken for headers, and each is compared with so many. */
const MAX_ABOVE = 5;
const COMPARED = 50;

/** The cells up to the last one that is filled. */
export const widthOf = (cells: string[]) => cells.findLastIndex(isFilled) + 1;

/** Finds where the table starts among a file's first rows, of which none is empty. */
export function findTop(rows: Row[], { expected = [], header }: HeaderOptions): Top {
  const length = commonest(rows.map(({ cells }) => cells.length));
  const width = commonest(rows.map(({ cells }) => widthOf(cells)));
  const isFull = ({ cells }: Row) => cells.filter(isFilled).length > width / 2;
  const spans = ({ cells }: Row) => widthOf(cells) >= width && widthOf(cells) <= length;
  const substantial = rows.filter((row) => isFull(row) || widthOf(row.cells) === width);
  const spanning = substantial.filter(spans);
  const first = spanning.find(isFull) ?? spanning[0];

  const keys = new Set(expected.map(nameKey));
  const isExpected = ({ cells }: Row) => cells.some((cell) => keys.has(nameKey(cell)));
  const data = spanning.find(
    (row, at) => at === MAX_ABOVE || looksLikeData(row, spanning.slice(at + 1, at + COMPARED)),
  );
  const end = data && substantial.indexOf(data) + Number(header === true && data === first);
  const above = substantial.slice(0, end);
  const named = above.filter(isExpected);
  if (named.length > 0) {
    return { row: named.find(spans) ?? named[0], isHeader: true, isExpected: true };
  }

  // Failing a header that spans the table, a row of words may be one that is too short for it.
  const isWords = ({ cells }: Row) => cells.every((cell) => Number.isNaN(toNumber(cell)));
  const short = substantial
    .slice(0, substantial.indexOf(first))
    .findLast((row) => isWords(row) && widthOf(row.cells) <= length);
  const startsWithData = !above.includes(first) || first === data;
  if (header !== false && (!startsWithData || short || header)) {
    return { row: (startsWithData && short) || first, isHeader: true, isExpected: false };
  }
  const row = rows.find(({ cells }) => cells.length === length && widthOf(cells) > 1) ?? first;
  return { row: isFull(row) || header === false ? row : first, isHeader: false, isExpected: false };
}

/** Whether more of a row's cells are like their columns than unlike them. */
function looksLikeData({ cells }: Row, below: Row[]): boolean {
  const others = below.filter((row) => row.cells.some((cell, at) => cell !== cells[at]));
  if (countsUp(cells) && !others.some((row) => countsUp(row.cells))) return false;
  const votes = cells.map((cell, at) => {
    const column = others.map((row) => row.cells[at] ?? '').filter((text) => !isGap(text));
    return isGap(cell) ? 0 : likeness(cell, column);
  });
  return votes.reduce((sum, vote) => sum + vote, 0) > 0;
}

/** 1 if a cell is like those of its column, -1 if it is not, and 0 if they do not tell. */
function likeness(cell: string, column: string[]): number {
  if (column.length === 0) return Number(!Number.isNaN(toNumber(cell)));
  const numbers = column.map(toNumber).filter((value) => !Number.isNaN(value));
  if (numbers.length > column.length / 2) {
    const value = toNumber(cell);
    const [low, high] = [Math.min(...numbers), Math.max(...numbers)];
    if (Number.isNaN(value)) return -1;
    const isNear = value >= 2 * low - high && value <= 2 * high - low;
    // A name is seldom a fraction, and a few rows do not show a column's range.
    return isNear || !Number.isInteger(value) || numbers.length < 10 ? 1 : -1;
  }
  const kinds = new Set(column.map(fold));
  if (kinds.has(fold(cell))) return 1;
  return kinds.size <= column.length / 2 ? -1 : 0;
}

/** Names such as pandas' `0, 1, 2`, or years. */
function countsUp(cells: string[]): boolean {
  const numbers = cells.filter((cell) => /^\d+$/.test(cell)).map(Number);
  const step = numbers[1] - numbers[0];
  const twoWillDo = numbers[0] > 1900 ? step <= 10 : cells.join() === ',0,1';
  return (
    numbers.length >= (twoWillDo ? 2 : 3) &&
    numbers.length === cells.filter((cell) => !Number.isNaN(toNumber(cell))).length &&
    step > 0 &&
    numbers.every((value, at) => value === numbers[0] + at * step)
  );
}

/** The number in a cell under either decimal mark, or NaN. */
export function toNumber(cell: string): number {
  const [point, comma] = readings(cell);
  return Number.isNaN(point) ? comma : point;
}

/** The most frequent value, and the larger on a tie, since titles are narrower than tables. */
export function commonest(values: number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0][0];
}
