import { InputError } from '../../input/errors.js';
import { nameKey } from './names.js';
import { eachRecord, isFilled, type Position, START } from './records.js';

/** Where a file's table is. */
export interface Layout {
  delimiter: string;
  header: Position;
}

interface Row {
  cells: string[];
  position: Position;
  /** The cells up to the last one that is filled. */
  width: number;
  filled: number;
}

/** On a tie the earlier wins: commas occur inside cells far more often than the others do. */
const DELIMITERS = ['\t', ';', '|', ','];

const SAMPLE = { rows: 200, bytes: 1_000_000 };

/**
 * Finds the delimiter, and the header below any title. `expected` holds names of which the header
 * should have at least one.
 */
export function findLayout(file: string, bytes: Buffer, expected: readonly string[]): Layout {
  const keys = new Set(expected.map(nameKey));
  const declared = /^"?sep=([^\r\n])"?[\r\n]/i.exec(bytes.toString('utf8', 0, 16))?.[1];
  const readings = (declared ? [declared] : DELIMITERS).map((delimiter) => {
    const rows = sample(file, bytes, delimiter).slice(declared ? 1 : 0);
    return { delimiter, ...judge(rows, keys) };
  });
  const { delimiter, header } = readings.reduce((best, next) =>
    next.merit > best.merit ? next : best,
  );
  return { delimiter, header };
}

function sample(file: string, bytes: Buffer, delimiter: string): Row[] {
  const rows: Row[] = [];
  const keep = (cells: string[], position: Position) => {
    const width = cells.findLastIndex(isFilled) + 1;
    rows.push({ cells, position, width, filled: cells.filter(isFilled).length });
  };
  // A title such as `"Pets" of the year` is not CSV at all.
  const title = /^"[^"\r\n]*" +[^"\s,;|][^\r\n]*(\r\n?|\n)/.exec(bytes.toString('latin1', 0, 1000));
  try {
    const source = { file, bytes: bytes.subarray(0, SAMPLE.bytes), delimiter };
    eachRecord(
      source,
      title ? { row: 2, line: 2, byte: title[0].length } : START,
      keep,
      SAMPLE.rows,
    );
  } catch (error) {
    // A wrong delimiter breaks the quoting. A real fault is reported when the whole file is read.
    if (!(error instanceof InputError)) throw error;
  }
  return rows;
}

/** The header under one delimiter. The more rows line up with it, the more merit that one has. */
function judge(rows: Row[], keys: Set<string>): { header: Position; merit: number } {
  if (rows.length === 0) return { header: START, merit: -1 };
  const length = commonest(rows.map((row) => row.cells.length));
  const width = commonest(rows.map((row) => row.width));
  const isExpected = (row: Row) => row.cells.some((cell) => keys.has(nameKey(cell)));
  const substantial = rows.filter((row) => row.filled > width / 2 || row.width === width);
  const spanning = substantial.filter((row) => row.width >= width && row.width <= length);

  const found = spanning.find(isExpected) ?? substantial.find(isExpected);
  const header = found ?? likeliestHeader(substantial, spanning);
  const table = rows.slice(rows.indexOf(header));
  const aligned = length > 1 ? table.filter((row) => row.cells.length === length).length : 0;
  const named = found && (length > 1 || found === rows[0]);
  return { header: header.position, merit: aligned + (named ? SAMPLE.rows : 0) };
}

/** The first row of words that spans the table. Failing that, one that is too short for it. */
function likeliestHeader(substantial: Row[], spanning: Row[]): Row {
  const isWords = (row: Row) => !row.cells.some((cell) => /^[-+]?[\d.,]+$/.test(cell));
  const first = spanning.find((row) => row.filled > row.width / 2) ?? substantial[0];
  if (isWords(first)) return first;
  return substantial.slice(0, substantial.indexOf(first)).findLast(isWords) ?? first;
}

/** The most frequent value, and the larger on a tie, since titles are narrower than tables. */
function commonest(values: number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0][0];
}
