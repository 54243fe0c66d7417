import { InputError } from '../../input/errors.js';
import {
  commonest,
  findTop,
  type HeaderOptions,
  type Row,
  SAMPLE_ROWS,
  toNumber,
  type Top,
} from './header.js';
import { eachRecord, isFilled, type Position, sourceOf, START } from './records.js';

/** Where a file's table is. */
export interface Layout {
  delimiter: string;
  /** By a first line such as `sep=;`. */
  isDeclared: boolean;
  top: Top;
  /** The rows that come before it. */
  titles: Row[];
}

/** On a tie the earlier wins: commas and spaces occur inside cells far more often than the others. */
const DELIMITERS = ['\t', ';', '|', ',', ' '];

const SAMPLE_BYTES = 1_000_000;

/** Finds the delimiter under which most rows line up, and the table's start below any title. */
export function findLayout(file: string, bytes: Buffer, options: HeaderOptions): Layout {
  const declared = /^"?sep=([^\r\n])"?[\r\n]/i.exec(bytes.toString('utf8', 0, 16))?.[1];
  const layouts = (declared ? [declared] : DELIMITERS).map((delimiter) => {
    const rows = sample(file, bytes, delimiter).slice(declared ? 1 : 0);
    return { delimiter, isDeclared: declared !== undefined, ...judge(rows, options) };
  });
  return layouts.reduce((best, next) => {
    // Spaces win a tie where they free numbers from text, as in `18.0  8<tab>"a name"`.
    const winsTie = next.delimiter === ' ' && next.words < best.words;
    return next.merit > best.merit || (next.merit === best.merit && winsTie) ? next : best;
  });
}

function sample(file: string, bytes: Buffer, delimiter: string): Row[] {
  const rows: Row[] = [];
  const keep = (cells: string[], position: Position) => {
    if (cells.some(isFilled)) rows.push({ cells, position });
  };
  const source = sourceOf(file, bytes.subarray(0, SAMPLE_BYTES), delimiter);
  // A title such as `"Pets" of the year` is not CSV at all.
  const title = /^("[^"\r\n]*" +[^"\s,;|][^\r\n]*)(\r\n?|\n)/.exec(
    source.bytes.toString('latin1', 0, 1000),
  );
  if (title) keep([source.bytes.toString('utf8', 0, title[1].length)], START);
  try {
    const start = title ? { row: 2, line: 2, byte: title[0].length } : START;
    eachRecord(source, start, keep, SAMPLE_ROWS);
  } catch (error) {
    // A wrong delimiter breaks the quoting. A real fault is reported when the whole file is read.
    if (!(error instanceof InputError)) throw error;
  }
  return rows;
}

/** The layout under one delimiter. The more rows line up with its top, the more merit it has. */
function judge(rows: Row[], options: HeaderOptions) {
  if (rows.length === 0) {
    const top = { row: { cells: [], position: START }, isHeader: true, isExpected: false };
    return { top, titles: [], merit: -1, words: 0 };
  }
  const top = findTop(rows, options);
  const start = rows.indexOf(top.row);
  const length = commonest(rows.map(({ cells }) => cells.length));
  const aligned = rows.slice(start).filter(({ cells }) => length > 1 && cells.length === length);
  const named = top.isExpected && (length > 1 || start === 0);
  const cells = aligned.slice(1, 20).flatMap((row) => row.cells);
  return {
    top,
    titles: rows.slice(0, start),
    merit: aligned.length + (named ? SAMPLE_ROWS : 0),
    words: cells.filter((cell) => Number.isNaN(toNumber(cell))).length,
  };
}
