import { fileURLToPath } from 'node:url';
import { decodeText } from '../../../src/files/text.js';
import { datasetOf } from '../../../tuners/table/dataset.js';
import { parseText } from '../../files/csv/parse.js';

export const FIXTURES = fileURLToPath(new URL('fixtures', import.meta.url));
export const PENGUINS = fileURLToPath(
  new URL('../../../examples/penguins/penguins.csv', import.meta.url),
);

/** A CSV whose columns are functions of the row's index. */
export function csvOf(rows, columns) {
  const line = (row) => Object.values(columns).map((cell) => cell(row));
  return [Object.keys(columns), ...Array.from({ length: rows }, (_, row) => line(row))].join('\n');
}

/** The dataset in a CSV's text or bytes. The target is `y` unless the options name another. */
export function datasetIn(csv, options) {
  const table = parseText(decodeText(Buffer.from(csv), 'data.csv').text);
  return datasetOf(table, { target: 'y', ...options });
}

/** The date so many days after the start of 2022. */
export const day = (days) => new Date(Date.UTC(2022, 0, 1 + days)).toISOString().slice(0, 10);

/** A number from 0 to 1 that looks random, and follows from its argument. */
export const noise = (seed) => Math.abs((Math.sin(12.9898 * seed + 1) * 43_758.5453) % 1);
