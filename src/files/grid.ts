// Rows of typed values, as a workbook or JSON holds them, made into the text of a table.
import { InputError } from '../input/errors.js';
import { fill, startOf, type TableOptions } from './csv/fill.js';
import { findTop, type Row, SAMPLE_ROWS } from './csv/header.js';
import { numberCell } from './csv/numbers.js';
import { isFilled } from './csv/records.js';
import type { Table } from './csv/table.js';

/** Excel keeps a time of day as a time on a day before its calendar starts. */
const EXCEL_START = Date.UTC(1900, 0, 1);

/** A value as a CSV file would hold it. */
export function cellOf(value: unknown): string {
  if (value === null || value === undefined) return '';
  if (typeof value === 'number') return numberCell(value);
  if (typeof value === 'string') return value.trim().replaceAll('\0', '\uFFFD');
  if (!(value instanceof Date)) return JSON.stringify(value);
  // A workbook's times are fractions of a day, which seldom hit the second.
  const time = new Date(Math.round(value.getTime() / 1000) * 1000);
  const text = (time.toJSON() ?? String(time)).replace('T', ' ').slice(0, 19);
  return time.getTime() < EXCEL_START ? text.slice(11) : text.replace(' 00:00:00', '');
}

/** Fills `table` from rows that may have titles, a header and a footer, as a CSV file may. */
export function fillFromGrid(table: Table, grid: unknown[][], options: TableOptions): Table {
  const rowAt = (index: number): Row => ({
    cells: grid[index].map(cellOf),
    position: { row: index + 1, line: index + 1, byte: 0 },
  });
  const sample: Row[] = [];
  for (let index = 0; index < grid.length && sample.length < SAMPLE_ROWS; index++) {
    const row = rowAt(index);
    if (row.cells.some(isFilled)) sample.push(row);
  }
  if (sample.length === 0) throw new InputError(`${table.file} is empty.`);
  const top = findTop(sample, options);
  const layout = { top, titles: sample.slice(0, sample.indexOf(top.row)) };
  return fill(
    table,
    layout,
    (visit) => {
      for (let index = startOf(layout).row - 1; index < grid.length; index++) {
        const { cells, position } = rowAt(index);
        visit(cells, position);
      }
    },
    options,
  );
}
