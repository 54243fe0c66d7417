// `from`: a new study that starts with another's trials.
import { checkKeys } from '../input/checks.js';
import { InputError, show } from '../input/errors.js';
import type { PastTrial } from '../search/events.js';
import type { TrialRecord } from '../search/types.js';
import type { AnyParams, AnySpace, Values } from '../space/types.js';
import { canonical } from './canonical.js';
import type { Header } from './events.js';
import type { Log } from './log.js';
import type { StudyState } from './state.js';

/** How many of another study's trials a new one started with. */
export interface Inheritance {
  kept: number;
  of: number;
  /** The parameters that varied there, and that the new study knows nothing of. */
  removed: string[];
}

/** Adds those ended trials of `source` that fit the new study's space and measure what it optimizes. */
export function inherit(state: StudyState, source: Log, fill: Values = {}): Inheritance {
  const [was, now] = [source.state.header!, state.header!];
  const { removed, unfilled } = compare(was.definition.space, now.definition.space, fill);
  const trials = source.state.outcomes();
  const misfits = new Map<TrialRecord, string>();
  for (const trial of trials) {
    try {
      const params = paramsOf(trial, now.definition.space, fill);
      state.machine.addPast({ params, ...runOf(trial, was, now) });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      misfits.set(trial, error.message.replace(/^add: /, ''));
    }
  }

  const results = trials.filter((trial) => trial.state === 'complete');
  const lacking = unfilled.filter((name) =>
    [...misfits.values()].some((why) => why.startsWith(`${name} must be`)),
  );
  const howToFill =
    `Say which value its trials had: from: { name: ${show(source.name)}, fill: { ${lacking.map((name) => `${name}: VALUE`).join(', ')} } } ` +
    `(${lacking.map((name) => `--fill ${name}=VALUE`).join(' ')}).`;
  if (results.length > 0 && results.every((trial) => misfits.has(trial))) {
    throw new InputError(
      `from: no result of ${show(source.name)} fits the new study. For one, ${misfits.get(results[0])}\n` +
        (lacking.length > 0
          ? howToFill
          : 'To be guided by it without counting its scores, use learnFrom (--learn-from) in place of from.'),
    );
  }
  const warn = state.hooks.onWarning;
  if (lacking.length > 0) {
    warn?.(
      `Some trials of ${show(source.name)} were left out, as they lack ${lacking.join(' and ')}. ${howToFill}`,
    );
  }
  if (removed.length > 0 && misfits.size < trials.length) {
    warn?.(
      `The trials of ${show(source.name)} count here whatever their ${removed.join(' and ')}. ` +
        'If that mattered, take only those with the value that you use now, by giving it in fill (--fill), or use learnFrom.',
    );
  }
  const { notes } = source.state;
  if (Object.keys(notes).length > 0) state.record({ type: 'noted', notes });
  return { kept: trials.length - misfits.size, of: trials.length, removed };
}

/** The parameters that only one of the spaces has, and that `fill` does not speak for. */
function compare(was: AnySpace, now: AnySpace, fill: Values) {
  checkKeys('from.fill', fill, Object.keys({ ...now, ...was }), 'parameter');
  const needless = Object.keys(fill).find((name) => now[name] && was[name] && !was[name].when);
  if (needless) {
    throw new InputError(
      `from.fill: the earlier trials have their own ${needless}. Fill only a parameter that was added or removed.`,
    );
  }
  const only = (a: AnySpace, b: AnySpace) =>
    Object.keys(a).filter((name) => !b[name] && !(name in fill));
  return { removed: only(was, now), unfilled: only(now, was) };
}

function paramsOf({ params }: TrialRecord, space: AnySpace, fill: Values): AnyParams {
  const entries = Object.entries({ ...fill, ...params });
  for (const [name, value] of entries) {
    if (space[name] || !(name in fill) || canonical(value) === canonical(fill[name])) continue;
    throw new InputError(`its ${name} was ${show(value)}, not ${show(fill[name])}.`);
  }
  return Object.fromEntries(entries.filter(([name]) => space[name])) as AnyParams;
}

function runOf(trial: TrialRecord, was: Header, now: Header): Omit<PastTrial, 'params'> {
  const [oldMetric, newMetric] = [was.settings?.metric, now.settings?.metric];
  if (oldMetric !== undefined && newMetric !== undefined && oldMetric !== newMetric) {
    throw new InputError(`its score is ${show(oldMetric)}, not ${show(newMetric)}.`);
  }
  const [old, fresh] = [was, now].map(({ definition }) => definition.objectives[0].name);
  // An unnamed score is taken to be the other study's first objective.
  const name = old === 'score' || fresh === 'score' ? fresh : old;
  const { state, score, metrics, reason, curve, lastStep, seconds, info } = trial;
  // A curve is of the first objective.
  const run = { reason, seconds, info, ...(name === fresh && { curve, lastStep }) };
  if (state === 'complete') return { ...run, result: { [name]: score, ...metrics } };
  if (state === 'failed' || name === fresh) return run;
  throw new InputError(`its curve is of ${old}, not of ${fresh}.`);
}
