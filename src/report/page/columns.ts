import type { Value } from '../../space/types.js';
import { textOf } from '../../space/values.js';
import type { StudyTrial } from '../../study/types.js';
import { formatDuration, formatNumber, valueText } from '../format.js';
import { STATE_WORDS } from './charts/tips.js';
import type { View } from './view.js';

/** A column of the trial table. */
export interface Column {
  /** Stays the same as other columns come and go. */
  id: string;
  name: string;
  /** What sorting and comparing go by. */
  value(trial: StudyTrial): Value | undefined;
  text(trial: StudyTrial): string;
  /** Whether the first sort puts the highest on top. */
  descending?: boolean;
  /** Whether its cells hold text that may be long. */
  wordy?: boolean;
}

/** Of the trials' info. The CSV has them all. */
const MOST_FIELDS = 20;

export function columnsOf(view: View): Column[] {
  const { trials, metrics } = view.data;
  const column = <T extends Value>(
    id: string,
    name: string,
    value: (trial: StudyTrial) => T | undefined,
    text: (value: T) => string = valueText,
  ): Column => ({
    id,
    name,
    value,
    text: (trial) => (value(trial) === undefined ? '–' : text(value(trial)!)),
  });
  const others = new Set(trials.flatMap((trial) => Object.keys(trial.metrics ?? {})));
  for (const { name } of metrics) others.delete(name);
  const fields = new Set(trials.flatMap(({ info = {} }) => Object.keys(info)));
  const optional = [
    column(
      'time',
      'Time',
      ({ seconds, startedAt, endedAt }) => seconds ?? (endedAt && (endedAt - startedAt!) / 1000),
      formatDuration,
    ),
    {
      ...column('note', 'Note', (trial) => noteOf(view, trial)),
      text: (trial: StudyTrial) => noteOf(view, trial) ?? '',
      wordy: true,
    },
  ];
  return [
    column('id', 'Trial', ({ id }) => id),
    column('state', 'State', ({ state, waiting }) =>
      waiting ? 'interrupted' : STATE_WORDS[state],
    ),
    ...metrics.map((metric) => ({
      ...column(
        `metric ${metric.name}`,
        metric.name,
        (trial) => view.measured(trial, metric.name),
        (value) => view.text(value, metric),
      ),
      descending: metric.direction === 'maximize',
    })),
    ...view.cube.axes.map((axis) =>
      column(`param ${axis.name}`, axis.name, ({ params }) => axis.valueIn(params)),
    ),
    ...optional.filter((it) => trials.some((trial) => it.value(trial) !== undefined)),
    ...[...others].map((name) => column(`metric ${name}`, name, (trial) => trial.metrics?.[name])),
    ...[...fields].slice(0, MOST_FIELDS).map((name) => ({
      ...column(
        `info ${name}`,
        name,
        ({ info = {} }) => (Object.hasOwn(info, name) ? info[name] : undefined),
        textOf,
      ),
      wordy: true,
    })),
  ];
}

function noteOf({ chosen, chosenLabel, breaksLimit }: View, trial: StudyTrial): string | undefined {
  const { id, state, reason, curve, origin, replicate, retries } = trial;
  const last = curve?.at(-1);
  if (state === 'failed' || state === 'retracted') return reason;
  if (state !== 'complete' && last) return `${formatNumber(last.score)} at step ${last.step}`;
  const notes = [
    chosen?.trialIds.includes(id) && chosenLabel,
    state === 'complete' && breaksLimit(trial) && 'outside the limits',
    replicate && 'repeat',
    retries && `run ${retries + 1} times`,
    origin,
  ];
  return notes.filter(Boolean).join(', ') || undefined;
}

const collator = new Intl.Collator('en', { numeric: true });

/** Sorts by a column. Trials with no value there come last either way. */
export function sorted(trials: StudyTrial[], column: Column, descending: boolean): StudyTrial[] {
  const rows = trials.map((trial) => ({ trial, value: column.value(trial) }));
  rows.sort(({ value: a }, { value: b }) => {
    if (a === undefined || b === undefined)
      return Number(a === undefined) - Number(b === undefined);
    const order =
      typeof a === 'number' && typeof b === 'number'
        ? a - b
        : collator.compare(textOf(a), textOf(b));
    return descending ? -order : order;
  });
  return rows.map(({ trial }) => trial);
}

/** Keeps the trials that match every word: text that a cell holds, or a test like `lr>0.01`. */
export function filtered(trials: StudyTrial[], columns: Column[], query: string): StudyTrial[] {
  const words = query
    .toLowerCase()
    .replace(/\s*([<>]=?|=)\s*/g, '$1')
    .split(/\s+/)
    .filter(Boolean);
  const tests = words.map((word) => {
    const [, name, relation, wanted] = /^(.+?)([<>]=?|=)(.*)$/.exec(word) ?? [];
    const column = columns.findLast((it) => it.name.toLowerCase() === name);
    if (column) return (trial: StudyTrial) => compare(column, trial, relation, wanted);
    return (trial: StudyTrial) => columns.some((it) => it.text(trial).toLowerCase().includes(word));
  });
  return trials.filter((trial) => tests.every((test) => test(trial)));
}

function compare(column: Column, trial: StudyTrial, relation: string, wanted: string): boolean {
  const value = column.value(trial);
  if (wanted === '' || (relation === '=' && column.text(trial).toLowerCase() === wanted))
    return true;
  if (typeof value !== 'number') return false;
  const gap = value - Number(wanted);
  return relation.includes(gap < 0 ? '<' : gap > 0 ? '>' : gap === 0 ? '=' : 'NaN');
}
