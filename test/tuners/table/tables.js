import { fileURLToPath } from 'node:url';

export const PENGUINS = fileURLToPath(
  new URL('../../../examples/penguins/penguins.csv', import.meta.url),
);

/** A CSV whose columns are functions of the row's index. */
export function csvOf(rows, columns) {
  const line = (row) => Object.values(columns).map((cell) => cell(row));
  return [Object.keys(columns), ...Array.from({ length: rows }, (_, row) => line(row))].join('\n');
}
