import { stripVTControlCharacters } from 'node:util';
import { style } from '../../src/terminal/style.js';

const width = (cell: string) => [...stripVTControlCharacters(cell)].length;
const isNumeric = (cell: string) =>
  /^([-+<]?\.?\d[\d.,e+%/-]*|[-–])?$/.test(stripVTControlCharacters(cell));

/** Lines of aligned columns; a column of numbers is set to the right. Cells may be coloured. */
export function formatTable(rows: readonly string[][], header?: readonly string[]): string[] {
  const all = header ? [header.map(style.dim), ...rows] : rows;
  const columns = (all[0] ?? []).map((_, column) => ({
    width: all.reduce((widest, row) => Math.max(widest, width(row[column])), 0),
    numeric: rows.every((row) => isNumeric(row[column])),
  }));
  return all.map((row) =>
    row
      .map((cell, column) => {
        const padding = ' '.repeat(columns[column].width - width(cell));
        return columns[column].numeric ? padding + cell : cell + padding;
      })
      .join('  ')
      .trimEnd(),
  );
}
