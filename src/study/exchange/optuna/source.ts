import { InputError, show } from '../../../input/errors.js';
import type { Direction } from '../../../search/types.js';
import { OPTUNA_ATTRIBUTE } from '../columns.js';
import { type Choice, type Described, sheetOf, type Source } from '../sheet.js';
import { type OptunaStudy, type OptunaTrial, readOptuna } from './database.js';
import { inferSpace } from './space.js';

/** A study in Optuna's SQLite file, with the columns that its CSV would have, and its curves. */
export async function optunaSource(file: string, choice: Choice): Promise<Source> {
  const study = await readOptuna(file, choice);
  const { trials, directions, metricNames } = study;
  if (trials.length === 0) throw new InputError(`${show(study.name)} in ${file} has no trials.`);

  const shift = trials.some(({ reports }) => reports[0]?.step === 0) ? 1 : 0;
  const entries = trials.map((trial) => ({
    ...endingOf(trial, shift),
    ...Object.fromEntries(
      trial.values.flatMap((value, i) => columnsOf(study, i).map((it) => [it, value])),
    ),
    ...Object.fromEntries(
      [...trial.userAttrs].map(([key, value]) => [OPTUNA_ATTRIBUTE + key, value]),
    ),
    params: Object.fromEntries([...trial.params].map(([name, { value }]) => [name, value])),
    metrics: constraintsOf(trial),
    seconds: trial.seconds,
  }));
  const sheet = sheetOf(file, entries, (index) => `trial ${trials[index].number}`);
  if (shift) sheet.table.notes.push('Steps count from 1 here, so each was raised by one.');

  const names =
    metricNames ?? directions.map((_, i) => (directions.length > 1 ? `values_${i}` : 'score'));
  const constraints = trials.flatMap((trial) => Object.keys(constraintsOf(trial)));
  const described: Described = {
    name: study.name,
    ...inferSpace(trials),
    objectives: Object.fromEntries(
      names.map((it, i) => [it, directions[i].toLowerCase() as Direction]),
    ),
    limits: Object.fromEntries(constraints.map((name) => [name, { max: 0 }])),
  };
  return { file, sheet: () => sheet, study: described };
}

/** An objective can be found by its name, or by its place. */
function columnsOf({ directions, metricNames }: OptunaStudy, index: number): string[] {
  if (directions.length === 1) return [metricNames ? `value_${metricNames[0]}` : 'value'];
  return [`values_${index}`, ...(metricNames ? [`values_${metricNames[index]}`] : [])];
}

function endingOf({ state, reports, systemAttrs }: OptunaTrial, shift: number) {
  const points = reports.map(({ step, score }) => ({ step: step + shift, score }));
  const curve = points.filter(({ score }) => Number.isFinite(score));
  const last = points.at(-1);
  // Optuna's pruners stop a trial that has diverged, and its earlier scores would flatter it.
  if (state === 'PRUNED' && last && !Number.isFinite(last.score)) {
    return { state: 'failed', reason: `the score was ${last.score} at step ${last.step}`, curve };
  }
  return { state, reason: systemAttrs.get('fail_reason'), curve };
}

/** What a sampler's `constraints_func` gave. A trial is feasible if none is above 0. */
function constraintsOf({ systemAttrs }: OptunaTrial): Record<string, unknown> {
  const values = systemAttrs.get('constraints');
  return Object.fromEntries(
    (Array.isArray(values) ? values : []).map((value, i) => [`constraint_${i}`, value]),
  );
}
