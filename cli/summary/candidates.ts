import { digitsFor, formatNumber, formatShare } from '../../src/report/format.js';
import type { Definition } from '../../src/search/definition.js';
import type { Candidate, Estimate } from '../../src/search/types.js';
import { formatValue, plain } from '../../src/terminal/format.js';
import { infoColumns } from '../output/info.js';
import { formatTable } from '../output/table.js';

/** The digits of a value that is known exactly. */
const EXACT_DIGITS = 6;

/** Formats a metric's values alike, to the digits that this estimate's interval resolves. */
export function formatterFor({ estimate, interval: [low, high] }: Estimate) {
  if (low === high) return (value: number) => formatNumber(value, EXACT_DIGITS);
  const size = Math.max(Math.abs(estimate), high - low);
  const digits = digitsFor(size, high - low);
  const decimals = Math.max(0, digits - 1 - Math.floor(Math.log10(size)));
  return (value: number) => {
    if (decimals > 8 || size >= 1e12) return formatNumber(value, digits);
    // However wide the interval, a small value keeps two digits of its own.
    const isSmall = value !== 0 && Math.abs(value) < 10 ** (1 - decimals);
    return isSmall ? formatNumber(value, 2) : value.toFixed(decimals);
  };
}

/** A row for each setting: its estimates, how often it was run, and its values. */
export function candidateTable({ objectives, space }: Definition, rows: Candidate[]): string[] {
  if (rows.length === 0) return [];
  const columns: [title: string, cell: (row: Candidate) => string][] = [];
  for (const name of new Set([objectives[0].name, ...Object.keys(rows[0].metrics)])) {
    const known = (row: Candidate) => (name === objectives[0].name ? row : row.metrics[name]);
    const format = formatterFor(known(rows[0]));
    columns.push([name, (row) => format(known(row).estimate)]);
    if (rows.map(known).some(({ interval: [low, high] }) => low !== high)) {
      columns.push(['90% interval', (row) => known(row).interval.map(format).join(' to ')]);
    }
  }
  columns.push(['runs', (row) => String(row.count)]);
  if (rows.some(({ risk }) => risk)) {
    columns.push(['fails', ({ risk }) => (risk ? formatShare(risk) : '–')]);
  }
  for (const name of Object.keys(space))
    columns.push([name, (row) => formatValue(row.params[name])]);
  if (objectives.length > 1) columns.push(...infoColumns(rows));
  return formatTable(
    rows.map((row) => columns.map(([, cell]) => cell(row))),
    columns.map(([title]) => plain(title)),
  );
}
