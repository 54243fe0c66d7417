import { CsvError, type Options, parse } from 'csv-parse/sync';
import { InputError } from '../../input/errors.js';

/** Where a record starts. A quoted line break makes a row, as a spreadsheet counts, span lines. */
export interface Position {
  row: number;
  line: number;
  byte: number;
}

export const START: Position = { row: 1, line: 1, byte: 0 };

export interface Source {
  file: string;
  /** UTF-8. */
  bytes: Buffer;
  delimiter: string;
}

/** Far above any real row, and low enough that a quote left open is noticed early. */
const MAX_ROW_BYTES = 10_000_000;

export function showRow({ row, line }: Omit<Position, 'byte'>): string {
  return line === row ? `row ${row}` : `row ${row} (line ${line})`;
}

export const isFilled = (cell: string): boolean => cell.trim() !== '';

/** Where spaces part the cells, any run of spaces and tabs outside quotes is made one tab. */
export function sourceOf(file: string, bytes: Buffer, delimiter: string): Source {
  if (delimiter !== ' ') return { file, bytes, delimiter };
  const text = bytes
    .toString('latin1')
    .replace(/(?<![^ \t\r\n])("[^"\r\n]*")|[ \t]+/g, (_, quoted?: string) => quoted ?? '\t')
    .replace(/^\t|\t$/gm, '');
  return { file, bytes: Buffer.from(text, 'latin1'), delimiter: '\t' };
}

/** Calls `visit` with each record from `start` on, up to `most`. A blank line has no cells. */
export function eachRecord(
  { file, bytes, delimiter }: Source,
  start: Position,
  visit: (cells: string[], position: Position) => void,
  most?: number,
): void {
  const dialect: Options = { delimiter, record_delimiter: ['\r\n', '\n', '\r'], trim: true };
  let position = start;
  try {
    parse(bytes.subarray(start.byte), {
      ...dialect,
      to: most,
      max_record_size: MAX_ROW_BYTES,
      relax_column_count: true,
      // As in 5'11". The price is that a stray opening quote swallows rows up to the next quote.
      relax_quotes: true,
      on_record(cells, info) {
        const end = start.byte + info.bytes;
        const breaks = countLineBreaks(bytes, position.byte, end - 1);
        // So a record that spans lines has to be quoted by the rules.
        if (breaks > 0 && cells.some((cell) => /^"[^]*[\r\n]/.test(cell))) {
          parse(bytes.subarray(position.byte, end), dialect);
        }
        const isBlank = cells.length === 1 && !isFilled(bytes.toString('utf8', position.byte, end));
        visit(isBlank ? [] : cells, position);
        position = { row: position.row + 1, line: position.line + breaks + 1, byte: end };
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const place = `${file}, ${showRow(position)}, column ${Number(error.column) + 1}`;
    throw new InputError(`${place}: ${explain(error)}`);
  }
}

export function countLineBreaks(bytes: Buffer, from: number, to: number): number {
  let count = 0;
  for (let index = from; index < to; index++) {
    if (bytes[index] === 10 || (bytes[index] === 13 && bytes[index + 1] !== 10)) count++;
  }
  return count;
}

function explain({ code }: CsvError): string {
  if (code === 'CSV_MAX_RECORD_SIZE') {
    return 'the row is longer than the limit of 10 MB. Look for a quote that is never closed.';
  }
  return (
    'a quote opens this cell but does not close it. ' +
    'Put the whole cell in quotes, and double each quote inside it.'
  );
}
