import { isAbsolute, relative, sep } from 'node:path';
import { shorten } from '../../src/report/format.js';
import type { TrialRecord } from '../../src/search/types.js';
import { plain } from '../../src/terminal/format.js';

type WithInfo = Pick<TrialRecord, 'info'>;

const MAX_LENGTH = 200;
const [MAX_COLUMNS, MAX_CELL] = [4, 80];

/** The first few fields of the rows' info, as a table's columns. */
export function infoColumns(rows: readonly WithInfo[]): [string, (row: WithInfo) => string][] {
  const names = new Set(rows.flatMap(({ info }) => Object.keys(info ?? {})));
  return [...names]
    .slice(0, MAX_COLUMNS)
    .map((name) => [name, ({ info }) => formatInfo(info?.[name], MAX_CELL)]);
}

/** A field of a trial's info, on one line. A path is never cut, and within this folder starts from here. */
export function formatInfo(value: unknown, length = MAX_LENGTH): string {
  if (value === undefined) return '–';
  if (typeof value !== 'string') return shorten(plain(JSON.stringify(value)), length);
  if (!isAbsolute(value)) return shorten(plain(value), length);
  return plain(value.startsWith(process.cwd() + sep) ? relative('.', value) : value);
}
