import { isRecord } from '../input/checks.js';
import { InputError, show } from '../input/errors.js';
import type { TableOptions } from './csv/fill.js';
import { tidy } from './csv/names.js';
import { Column, nameAt, Table } from './csv/table.js';
import { cellOf, fillFromGrid } from './grid.js';
import { parseJsonValues } from './json.js';
import { checkLimit, MAX_CELLS, MAX_COLUMNS, MAX_LINES } from './limits.js';
import type { Encoding } from './text.js';

class JsonTable extends Table {
  override row(index: number): string {
    return `entry ${index + 1}`;
  }
}

/** Reads rows from JSON or JSON Lines. A nested object's keys become columns such as `size.width`. */
export function parseJsonTable(
  file: string,
  { text, encoding }: { text: string; encoding: Encoding },
  options: TableOptions,
): Table {
  const values = parseJsonValues(file, text);
  const entries = values.length === 1 ? entriesIn(values[0]) : values;
  checkLimit(file, entries.length, MAX_LINES, 'entries');
  const table = new JsonTable(file, encoding, '');
  table.format = values.length === 1 ? 'JSON' : 'JSON Lines';
  if (entries.every(Array.isArray)) return fillFromGrid(table, entries as unknown[][], options);

  const names = new Set<string>();
  entries.forEach((entry, index) => {
    for (const name of cellsOf(table, entry, index).keys()) names.add(name);
    checkLimit(file, names.size, MAX_COLUMNS, 'different keys');
  });
  if (names.size === 0) throw new InputError(`${file} is empty.`);
  checkLimit(file, entries.length * names.size, MAX_CELLS, 'cells, empty ones included');
  table.columns = [...names].map((name, at) => new Column(name || nameAt(at + 1), !!name));
  entries.forEach((entry, index) => {
    const cells = cellsOf(table, entry, index);
    const row = Array.from(names, (name) => cells.get(name) ?? '');
    table.add(row, { row: index, line: index, byte: 0 });
  });
  return table;
}

/** The rows of a document: a list, alone or in a wrapper; one of pandas' layouts; or a lone row. */
function entriesIn(value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  if (!isRecord(value)) return [value];
  const { columns, data } = value;
  if (Array.isArray(columns) && Array.isArray(data) && data.every(Array.isArray)) {
    const entryOf = (row: unknown[]) =>
      row.map((cell, at): [string, unknown] => [String(columns[at] ?? ''), cell]);
    return data.map((row: unknown[]) => Object.fromEntries(entryOf(row)));
  }
  const parts = Object.values(value);
  const lists = parts.filter((part) => Array.isArray(part) && isRecord(part[0]));
  if (lists.length === 1) return lists[0] as unknown[];
  if (!parts.every((part) => typeof part === 'object' && part)) return [value];
  // Rows under their numbers, or else columns under their names.
  if (Object.keys(value).every((key) => /^\d+$/.test(key))) return parts;
  const named = Object.entries(value) as [string, Record<string, unknown>][];
  const keys = new Set(named.flatMap(([, cells]) => Object.keys(cells)));
  return [...keys].map((key) => Object.fromEntries(named.map(([name, by]) => [name, by[key]])));
}

function cellsOf(table: Table, entry: unknown, index: number): Map<string, string> {
  const place = `${table.file}, ${table.row(index)}`;
  if (!isRecord(entry)) {
    throw new InputError(
      `${place}: expected an object such as { "size": 3, "kind": "cat" }, got ${show(entry)}.`,
    );
  }
  const cells = new Map<string, string>();
  const put = (prefix: string, part: Record<string, unknown>) => {
    for (const [key, value] of Object.entries(part)) {
      const name = prefix + tidy(key);
      if (isRecord(value)) put(`${name}.`, value);
      else if (!cells.has(name)) cells.set(name, cellOf(value));
      else throw new InputError(`${place}: two keys are both called ${show(name)}. Rename one.`);
    }
  };
  put('', entry);
  return cells;
}
