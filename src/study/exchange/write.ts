// The report page bundles this file, so nothing here may import from Node.
import type { Value } from '../../space/types.js';
import type { StudyTrial } from '../types.js';
import { csvFile, csvLine, toCell } from './cell.js';

/** With these, a parameter may be called `id` or `score`. Optuna uses the first one too. */
export const PARAM_PREFIX = 'params_';
export const METRIC_PREFIX = 'metrics_';
export const INFO_PREFIX = 'info_';

/** A trial's `lastStep`. The column `last_step` is the last one that it reported. */
export const PLANNED_STEPS = 'planned_steps';

type CsvColumn = [name: string, cell: (trial: StudyTrial) => string];

/** Trials as a CSV file. The parameters in `paramNames` come first, and are there even if unused. */
export function trialsToCsv(
  trials: readonly StudyTrial[],
  paramNames: readonly string[] = [],
): string {
  const field = (name: Exclude<keyof StudyTrial, 'params' | 'metrics' | 'curve'>): CsvColumn => [
    name,
    (trial) => toCell(trial[name]),
  ];
  const columns: CsvColumn[] = [
    field('id'),
    field('state'),
    field('score'),
    ...named(PARAM_PREFIX, trials, (trial) => trial.params, paramNames),
    ...named(METRIC_PREFIX, trials, (trial) => trial.metrics ?? {}),
    field('reason'),
    ['last_step', (trial) => toCell(trial.curve?.at(-1)?.step)],
    ['last_score', (trial) => toCell(trial.curve?.at(-1)?.score)],
    field('seed'),
    field('replicate'),
    field('origin'),
    field('worker'),
    ['started_at', (trial) => toTime(trial.startedAt)],
    ['ended_at', (trial) => toTime(trial.endedAt)],
    field('seconds'),
    [PLANNED_STEPS, (trial) => toCell(trial.lastStep)],
    ...named(INFO_PREFIX, trials, (trial) => trial.info ?? {}),
  ];
  return csvFile([
    csvLine(columns.map(([name]) => name)),
    ...trials.map((trial) => csvLine(columns.map(([, cell]) => cell(trial)))),
  ]);
}

/** A column for each name that any trial has a value for. */
function named(
  prefix: string,
  trials: readonly StudyTrial[],
  valuesOf: (trial: StudyTrial) => Readonly<Record<string, Value | undefined>>,
  first: readonly string[] = [],
): CsvColumn[] {
  const names = new Set([...first, ...trials.flatMap((trial) => Object.keys(valuesOf(trial)))]);
  return [...names].map((name) => [
    prefix + name,
    (trial) => (Object.hasOwn(valuesOf(trial), name) ? toCell(valuesOf(trial)[name]) : ''),
  ]);
}

function toTime(milliseconds: number | undefined): string {
  return milliseconds === undefined ? '' : new Date(milliseconds).toISOString();
}
