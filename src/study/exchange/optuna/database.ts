// The tables of Optuna 3 and later, as its storages/_rdb/models.py declares them.
import { parseJsonValues } from '../../../files/json.js';
import { suggest } from '../../../input/checks.js';
import { InputError, show } from '../../../input/errors.js';
import type { Value } from '../../../space/types.js';
import type { Connection } from '../../storage/sqlite/connection.js';
import { SqliteFile } from '../../storage/sqlite/file.js';
import type { Choice } from '../sheet.js';

export interface Distribution {
  name: string;
  attributes: {
    low: number;
    high: number;
    log?: boolean;
    step?: number;
    q?: number;
    choices?: Value[];
  };
}

export interface OptunaTrial {
  number: number;
  state: string;
  seconds?: number;
  /** In the order in which they were suggested. */
  params: Map<string, { value: Value; distribution: Distribution }>;
  values: number[];
  reports: { step: number; score: number }[];
  userAttrs: Map<string, unknown>;
  systemAttrs: Map<string, unknown>;
}

export interface OptunaStudy {
  name: string;
  directions: string[];
  metricNames?: string[];
  trials: OptunaTrial[];
}

/** What Optuna stores in place of a number that SQL cannot hold. */
const NOT_FINITE: Record<string, number> = { INF_POS: Infinity, INF_NEG: -Infinity, NAN: NaN };

/** Reads one study, in one transaction, so Optuna may be running. */
export async function readOptuna(path: string, choice: Choice): Promise<OptunaStudy> {
  const file = new SqliteFile(path, false);
  try {
    return await file.patiently(() => file.db.read(() => readStudy(file.db, choice)));
  } finally {
    file.db.close();
  }
}

/** Text is read as bytes, because libsql aborts the process on text that is not valid UTF-8. */
function select<Row extends unknown[]>(db: Connection, columns: string[], from: string): Row[] {
  const safe = columns.map((it) => `iif(typeof(${it}) = 'text', CAST(${it} AS BLOB), ${it})`);
  const decode = (cell: unknown) =>
    cell && typeof cell === 'object' ? Buffer.from(cell as ArrayBuffer).toString() : cell;
  return db.rows(`SELECT ${safe.join()} FROM ${from}`).map((row) => row.map(decode) as Row);
}

function readStudy(db: Connection, choice: Choice): OptunaStudy {
  checkTables(db);
  const studies = select<[string, number]>(
    db,
    ['study_name', 'study_id'],
    'studies ORDER BY study_name',
  );
  const name = choose(
    db.label,
    studies.map(([name]) => name),
    choice,
  );
  const ofStudy = `WHERE study_id = ${Number(new Map(studies).get(name))}`;
  const directions = select<[string]>(
    db,
    ['direction'],
    `study_directions ${ofStudy} ORDER BY objective`,
  );
  const [names] = select<[string]>(
    db,
    ['value_json'],
    `study_system_attributes ${ofStudy} AND key = 'study:metric_names'`,
  );
  return {
    name,
    directions: directions.flat(),
    metricNames: names && (parse(db, names[0]) as string[]),
    trials: readTrials(db, ofStudy),
  };
}

function readTrials(db: Connection, ofStudy: string): OptunaTrial[] {
  const trials = new Map<number, OptunaTrial>();
  const duration = 'round((julianday(datetime_complete) - julianday(datetime_start)) * 86400, 3)';
  for (const [id, number, state, seconds] of select<[number, number, string, number | null]>(
    db,
    ['trial_id', 'number', 'state', duration],
    `trials ${ofStudy} ORDER BY number`,
  )) {
    const parts = { params: new Map(), userAttrs: new Map(), systemAttrs: new Map() };
    trials.set(id, {
      number,
      state,
      seconds: seconds ?? undefined,
      values: [],
      reports: [],
      ...parts,
    });
  }
  const each = <Row extends unknown[]>(table: string, order: string, columns: string[]) =>
    select<[number, ...Row]>(
      db,
      ['trial_id', ...columns],
      `${table} JOIN trials USING (trial_id) ${ofStudy} ORDER BY ${order}`,
    ).map(([id, ...row]) => [trials.get(id)!, ...row] as const);

  for (const [trial, name, stored, json] of each<[string, number, string]>(
    'trial_params',
    'param_id',
    ['param_name', 'param_value', 'distribution_json'],
  )) {
    const distribution = parse(db, json) as Distribution;
    const choices = distribution.attributes?.choices;
    trial.params.set(name, { value: choices ? choices[stored] : stored, distribution });
  }
  for (const [trial, value, kind] of each<[number, string]>('trial_values', 'objective', [
    'value',
    'value_type',
  ])) {
    trial.values.push(NOT_FINITE[kind] ?? value);
  }
  for (const [trial, step, score, kind] of each<[number, number, string]>(
    'trial_intermediate_values',
    'step',
    ['step', 'intermediate_value', 'intermediate_value_type'],
  )) {
    trial.reports.push({ step, score: NOT_FINITE[kind] ?? score });
  }
  for (const kind of ['user', 'system'] as const) {
    const rows = each<[string, string]>(`trial_${kind}_attributes`, 'key', ['key', 'value_json']);
    for (const [trial, key, json] of rows) trial[`${kind}Attrs`].set(key, parse(db, json));
  }
  return [...trials.values()];
}

function parse({ label }: Connection, json: string): unknown {
  return parseJsonValues(`A value in ${label}`, json)[0];
}

function checkTables(db: Connection): void {
  const tables = new Map(select<[string, string]>(db, ['name', 'sql'], 'file.sqlite_master'));
  if (tables.get('trial_values')?.includes('value_type')) return;
  if (tables.has('trial_params')) {
    throw new InputError(
      `${db.label} was written by an Optuna older than 3.0. Upgrade a copy of it first: ` +
        'optuna storage upgrade --storage sqlite:///COPY',
    );
  }
  throw new InputError(
    `${db.label} is a SQLite file, but not Optuna's. If it is a stosoo storage, import what this ` +
      `prints: stosoo trials --storage ${db.label} --format json`,
  );
}

function choose(file: string, names: string[], { from, name }: Choice): string {
  if (names.length === 0) throw new InputError(`${file} holds no study.`);
  if (from !== undefined && !names.includes(from)) {
    throw new InputError(`--from: ${file} has no study ${show(from)}. ${suggest(from, names)}`);
  }
  const chosen = names.length === 1 ? names[0] : names.find((it) => it === (from ?? name));
  if (chosen !== undefined) return chosen;
  throw new InputError(
    `${file} holds ${names.length} studies, so pick one with --from: ${names.join(', ')}.`,
  );
}
