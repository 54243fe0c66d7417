// Which of a file's columns holds what: in our own export, in Optuna's, or in a hand-made table.
import { matchName } from '../../files/csv/names.js';
import type { Column, Table } from '../../files/csv/table.js';
import { InputError, show } from '../../input/errors.js';
import type { Definition } from '../../search/definition.js';
import { requiredMetrics } from '../../search/metrics.js';
import { INFO_PREFIX, METRIC_PREFIX, PARAM_PREFIX } from './write.js';

export interface Columns {
  params: Map<string, Column>;
  /** The objectives and the metrics that have limits. */
  required: Map<string, Column>;
  /** Further metrics, kept where they are numbers. */
  extra: Map<string, Column>;
  /** What else trials carry, kept where it is no number. */
  info: Map<string, Column>;
  /** Parameters that the file has and the study does not. */
  foreign: string[];
  /** One of the columns that describe a trial, such as `state`. */
  field: (name: string) => Column | undefined;
}

export const OPTUNA_ATTRIBUTE = 'user_attrs_';

/** `scores` names the objectives' columns, in order, where their names do not give them away. */
export function findColumns(
  table: Table,
  definition: Definition,
  scores: readonly string[],
): Columns {
  const prefixed = (prefix: string) =>
    table.columns
      .filter(
        ({ name }) =>
          name.toLowerCase().replace(/[ .]/g, '_').startsWith(prefix) && name !== prefix,
      )
      .map((column) => ({ name: column.name.slice(prefix.length), column }));
  const marked = prefixed(PARAM_PREFIX);
  const offered = marked.length > 0 ? marked : prefixed('');
  const params = findParams(table, definition, offered);

  const taken = new Set(params.values());
  const others = table.columns.filter((column) => !taken.has(column));
  const field = (name: string) => matchName(name, others).at(0);
  // Optuna's one objective, once set_metric_names has named it.
  const values = marked.length > 0 ? prefixed('value_') : [];
  const lone = values.length === 1 ? values[0].column : undefined;
  const required = findRequired(table, definition, scores, field, lone);
  for (const column of required.values()) taken.add(column);

  const extra = [...prefixed(OPTUNA_ATTRIBUTE), ...prefixed(METRIC_PREFIX)]
    .filter(({ name, column }) => !taken.has(column) && !required.has(name))
    .filter(({ name }) => name !== 'score' && !(name in Object.prototype));
  const info = [...prefixed(OPTUNA_ATTRIBUTE), ...prefixed(INFO_PREFIX)].filter(
    ({ column }) => !taken.has(column),
  );
  return {
    params,
    required,
    extra: new Map(extra.map(({ name, column }) => [name, column])),
    info: new Map(info.map(({ name, column }) => [name, column])),
    foreign: marked.filter(({ column }) => !taken.has(column)).map(({ name }) => name),
    field,
  };
}

function findParams(
  table: Table,
  { space }: Definition,
  offered: { name: string; column: Column }[],
): Map<string, Column> {
  const params = new Map<string, Column>();
  for (const [name, { when }] of Object.entries(space)) {
    const free = offered.filter((item) => item.name === name || !Object.hasOwn(space, item.name));
    const [match] = matchName(name, free);
    if (match) params.set(name, match.column);
    else if (!when) throw lacking(table, `the parameter ${show(name)}`, 'Add it, or rename one.');
  }
  return params;
}

function findRequired(
  table: Table,
  definition: Definition,
  scores: readonly string[],
  field: Columns['field'],
  lone: Column | undefined,
): Map<string, Column> {
  const count = definition.objectives.length;
  if (scores.length > 0 && scores.length !== count) {
    throw new InputError(
      `--score: name one column for each of the study's objectives, which are ` +
        `${definition.objectives.map(({ name }) => name).join(', ')}; got ${scores.length}.`,
    );
  }
  const entries = requiredMetrics(definition).map((name, index): [string, Column] => {
    if (index < scores.length) return [name, table.get(scores[index], '--score')];
    const names = [
      METRIC_PREFIX + name,
      name,
      `values_${name}`,
      `value_${name}`,
      OPTUNA_ATTRIBUTE + name,
    ];
    if (index < count) names.push(...(count > 1 ? [`values_${index}`] : ['value']));
    if (index === 0) names.push('score');
    const column =
      names.map(field).find(Boolean) ?? (index === 0 && count === 1 ? lone : undefined);
    if (column) return [name, column];
    const remedy = index < count ? 'Name it with --score COLUMN.' : 'The study has a limit on it.';
    throw lacking(table, name === 'score' ? 'the score' : `the metric ${show(name)}`, remedy);
  });
  return new Map(entries);
}

function lacking(table: Table, what: string, remedy: string): InputError {
  return new InputError(`There is no column for ${what}. ${remedy} ${table.listColumns()}`);
}
