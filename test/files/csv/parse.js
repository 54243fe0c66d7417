import { parseDelimited } from '../../../src/files/csv/read.js';

export const parseText = (text, options = {}) =>
  parseDelimited('data.csv', { text, encoding: 'UTF-8' }, options);

/** Each column as its name and then its cells. */
export const content = (table) => table.columns.map((column) => [column.name, ...column.cells()]);
