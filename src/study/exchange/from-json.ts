import { isRecord } from '../../input/checks.js';
import { checkLimit, MAX_COLUMNS } from '../../files/csv/read.js';
import { Column, Table } from '../../files/csv/table.js';
import { InputError, messageOf, show } from '../../input/errors.js';
import type { Encoding } from '../../files/text.js';
import type { Curve } from '../../search/events.js';
import type { Value } from '../../space/types.js';
import { toCell } from './cell.js';
import { METRIC_PREFIX, PARAM_PREFIX } from './write.js';

/** Results as rows. JSON is laid out as our CSV is, so that one set of rules reads both. */
export interface Sheet {
  table: Table;
  curves?: (Curve | undefined)[];
}

class JsonTable extends Table {
  override row(index: number): string {
    return `entry ${index + 1}`;
  }

  override place(index: number, { name }: { name: string }): string {
    return `${this.file}, ${this.row(index)}, ${name.replace(/^(params|metrics)_/, '$1.')}`;
  }
}

/** Reads a list of trials, an object that holds one as `trials`, or one trial on each line. */
export function parseJsonSheet(file: string, text: string, encoding: Encoding): Sheet {
  const unfenced = text.replace(/^```\w*$/gm, '');
  const entries = parseEntries(file, unfenced).map((entry, index) => {
    if (isRecord(entry)) return entry;
    throw new InputError(
      `${file}, entry ${index + 1}: expected an object such as ` +
        `{ "params": { "lr": 0.01 }, "score": 0.3 }, got ${show(entry)}.`,
    );
  });
  const rows = entries.map(flatten);
  const names = [...new Set(rows.flatMap((row) => [...row.keys()]))];
  checkLimit(file, names.length, MAX_COLUMNS, 'different keys');
  const table = new JsonTable(file, encoding, ',');
  table.columns = names.map((name) => new Column(name, true));
  rows.forEach((row, index) => {
    const cells = names.map((name) => row.get(name) ?? '');
    table.add(cells, { row: index, line: index, byte: 0 });
  });
  return { table, curves: entries.map(({ curve }) => (isCurve(curve) ? curve : undefined)) };
}

function parseEntries(file: string, text: string): unknown[] {
  const lines = text.split(/\r\n?|\n/);
  const linewise = lines.every((line) => /^(\{.*\})?$/.test(line.trim()));
  const values = linewise
    ? lines.flatMap((line, index) => (line.trim() ? [parse(file, line, index)] : []))
    : [parse(file, text, 0)];
  return values.flatMap((value): unknown =>
    isRecord(value) && Array.isArray(value.trials) ? value.trials : value,
  );
}

/** A string, which is kept; Python's bare NaN and infinities; a comment; a trailing comma. */
const LOOSE = /("[^"\\\n]*(?:\\.[^"\\\n]*)*")|(NaN|-?Infinity)|\/\/.*|,(?=\s*[\]}])/g;

function parse(file: string, text: string, linesBefore: number): unknown {
  const strict = text.replace(
    LOOSE,
    (_, quoted?: string, bare?: string) => quoted ?? (bare ? `"${bare}"` : ''),
  );
  try {
    return JSON.parse(strict);
  } catch (error) {
    // V8 gives either the position or an excerpt around it.
    const [, cause, position, excerpt] =
      /^(.*?)(?:(?: in JSON)? at position (\d+).*|, \.*"(.*)"\.* is not valid JSON)?$/s.exec(
        messageOf(error),
      )!;
    const offset = excerpt
      ? strict.indexOf(excerpt) + excerpt.length / 2
      : Number(position ?? Infinity);
    const line = linesBefore + strict.slice(0, offset).split(/\r\n?|\n/).length;
    throw new InputError(`${file}, near line ${line}: this is not valid JSON. ${cause}.`);
  }
}

function flatten(entry: Record<string, unknown>): Map<string, string> {
  const row = new Map<string, string>();
  const put = (prefix: string, values: object) => {
    for (const [name, value] of Object.entries(values) as [string, unknown][]) {
      const cell = typeof value === 'object' && value ? show(value) : toCell(value as Value);
      row.set(prefix + name, cell.replaceAll('\0', '\uFFFD'));
    }
  };
  const { params, metrics, ...fields } = entry;
  put('', { ...fields, curve: undefined, ...(isRecord(fields.score) && { score: undefined }) });
  if (isRecord(params)) put(PARAM_PREFIX, params);
  for (const named of [fields.score, metrics]) if (isRecord(named)) put(METRIC_PREFIX, named);
  return row;
}

function isCurve(curve: unknown): curve is Curve {
  return (
    Array.isArray(curve) &&
    curve.length > 0 &&
    curve.every((at) => isRecord(at) && Number.isInteger(at.step) && Number.isFinite(at.score))
  );
}
