import { show } from '../../input/errors.js';
import { checkLimit, MAX_LINES } from '../limits.js';
import type { Encoding } from '../text.js';
import { fill, startOf, type TableOptions } from './fill.js';
import { findLayout } from './layout.js';
import { countLineBreaks, eachRecord, sourceOf } from './records.js';
import { Table } from './table.js';

interface Decoded {
  text: string;
  encoding: Encoding;
}

const DELIMITERS: Record<string, string> = {
  ',': 'commas',
  ';': 'semicolons',
  '\t': 'tabs',
  ' ': 'spaces',
};

/** Reads a CSV that must have a header. `expected` holds likely names, to tell it from a title. */
export function parseCsv(file: string, decoded: Decoded, expected: readonly string[] = []): Table {
  return parseDelimited(file, decoded, { expected, header: true });
}

/** Reads text whose cells are parted by commas, semicolons, tabs, bars or spaces. */
export function parseDelimited(
  file: string,
  { text, encoding }: Decoded,
  options: TableOptions,
): Table {
  const bytes = Buffer.from(text);
  checkLimit(file, countLineBreaks(bytes, 0, bytes.length), MAX_LINES, 'lines');
  const { delimiter, isDeclared, ...layout } = findLayout(file, bytes, options);
  const table = new Table(file, encoding, delimiter);
  table.format = `${encoding}, ${DELIMITERS[delimiter] ?? show(delimiter)}`;
  const source = sourceOf(file, bytes, delimiter);
  const start = isDeclared ? layout.top.row.position : startOf(layout);
  return fill(table, layout, (visit) => eachRecord(source, start, visit), options);
}
