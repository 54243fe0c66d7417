import { Column, Table } from '../../files/csv/table.js';
import { checkLimit, MAX_COLUMNS } from '../../files/limits.js';
import { isRecord } from '../../input/checks.js';
import type { Curve } from '../../search/events.js';
import type { Direction, SearchSetup } from '../../search/types.js';
import type { AnySpace, Value } from '../../space/types.js';
import { toCell } from './cell.js';
import { INFO_PREFIX, METRIC_PREFIX, PARAM_PREFIX, PLANNED_STEPS } from './write.js';

/** Results as rows. Every kind of file is laid out as our CSV is, so that one set of rules reads all. */
export interface Sheet {
  table: Table;
  curves?: (Curve | undefined)[];
}

/** What a file says of the study that its results come from. It has not been checked. */
export interface Described extends Pick<SearchSetup<AnySpace>, 'space' | 'limits' | 'noise'> {
  objectives: Record<string, Direction>;
  name?: string;
  /** What had to be inferred. */
  notes?: string[];
}

/** Which of a file's studies is meant: the one named `from`, else `name` if it has that. */
export interface Choice {
  from?: string;
  name?: string;
}

export interface Source {
  file: string;
  /** `expected` holds likely names of columns, to tell a header from a title. */
  sheet(expected: readonly string[]): Sheet;
  study?: Described;
}

class EntryTable extends Table {
  constructor(
    file: string,
    override readonly row: (index: number) => string,
  ) {
    super(file, 'UTF-8', ',');
  }

  override place(index: number, { name }: { name: string }): string {
    return `${this.file}, ${this.row(index)}, ${name.replace(/^(params|metrics)_/, '$1.')}`;
  }
}

/** Lays out objects like those of `study.trials()`. `nameOf` says where one is, in a message. */
export function sheetOf(
  file: string,
  entries: Record<string, unknown>[],
  nameOf: (index: number) => string,
): Sheet {
  const rows = entries.map(flatten);
  const names = [...new Set(rows.flatMap((row) => [...row.keys()]))];
  checkLimit(file, names.length, MAX_COLUMNS, 'different keys');
  const table = new EntryTable(file, nameOf);
  table.columns = names.map((name) => new Column(name, true));
  rows.forEach((row, index) => {
    const cells = names.map((name) => row.get(name) ?? '');
    table.add(cells, { row: index, line: index, byte: 0 });
  });
  return { table, curves: entries.map(({ curve }) => curveOf(curve)) };
}

function flatten({ curve, ...entry }: Record<string, unknown>): Map<string, string> {
  const { score } = entry;
  const groups = [
    ['', entry],
    [PARAM_PREFIX, entry.params],
    [METRIC_PREFIX, score],
    [METRIC_PREFIX, entry.metrics],
    [INFO_PREFIX, entry.info],
  ] as const;
  const row = new Map<string, string>();
  for (const [prefix, values] of groups) {
    for (const [name, value] of isRecord(values) ? Object.entries(values) : []) {
      if (values === entry && isRecord(value) && /^(params|score|metrics|info)$/.test(name))
        continue;
      const column = values === entry && curve && name === 'lastStep' ? PLANNED_STEPS : name;
      row.set(prefix + column, toCell(value as Value).replaceAll('\0', '\uFFFD'));
    }
  }
  return row;
}

/** The points that have a step and a score, be they numbers or numbers in quotes. */
function curveOf(given: unknown): Curve | undefined {
  const number = (it: unknown) => (typeof it === 'string' && it.trim() ? Number(it) : it) as number;
  const points = (Array.isArray(given) ? given : [])
    .filter(isRecord)
    .map(({ step, score }) => ({ step: number(step), score: number(score) }))
    .filter(({ step, score }) => Number.isInteger(step) && Number.isFinite(score));
  return points.length > 0 ? points : undefined;
}
