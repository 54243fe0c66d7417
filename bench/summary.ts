export const mean = (values: number[]) =>
  values.reduce((sum, value) => sum + value, 0) / values.length;

export function standardError(values: number[]): number {
  const centre = mean(values);
  return Math.sqrt(mean(values.map((value) => (value - centre) ** 2)) / (values.length - 1));
}

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

export const share = (outcomes: boolean[]) => `${Math.round(100 * mean(outcomes.map(Number)))}%`;

export const seedsFrom = (first: number, count: number) =>
  Array.from({ length: count }, (_, i) => first + i);

/** Prints a Markdown table, aligned so that it also reads well in a terminal. */
export function printTable(header: string[], rows: (string | number)[][]): void {
  const cells = [header, ...rows.map((row) => row.map(String))];
  const widths = header.map((_, c) => Math.max(3, ...cells.map((row) => row[c].length)));
  cells.splice(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  for (const row of cells)
    console.log(`| ${row.map((cell, c) => cell.padEnd(widths[c])).join(' | ')} |`);
  console.log();
}
