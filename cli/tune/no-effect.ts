// A parameter that the training ignores wastes the whole run, so it is named as soon as it shows.
import { count, listed } from '../../src/report/format.js';
import type { TrialRecord } from '../../src/search/types.js';
import type { AnyParams } from '../../src/space/types.js';
import type { SharedStudy } from '../../src/study/study.js';
import { warn } from '../output/streams.js';

/** Fewer ties come easily by a coarse score, or by runs that all diverge. */
const LEAST_TIES = 3;
/** By then the advice has enough to go on. */
const MOST_TRIALS = 50;

/** Gives the check to make after each trial. It warns once. */
export function watchForNoEffect(study: SharedStudy): () => void {
  let warning: string | undefined;
  return () => {
    const { machine } = study.snapshot();
    if (warning || machine.status().asked > MOST_TRIALS) return;
    warning = noEffectWarning(machine.trials());
    if (warning) warn(warning);
  };
}

/**
 * Names the parameters in which settings with the very same result differ, if the results so far
 * follow from the other parameters alone. Noisy training has no ties, and is left to the advice.
 */
export function noEffectWarning(trials: readonly TrialRecord[]): string | undefined {
  const runs = trials
    .filter(({ state, origin }) => state === 'complete' && origin !== 'added')
    .map(({ params, score, metrics, curve }) => ({
      params,
      result: JSON.stringify([score, metrics, curve]),
    }));
  const names = [...new Set(runs.flatMap(({ params }) => Object.keys(params)))];
  const distinct = (key: (run: (typeof runs)[number]) => string) => new Set(runs.map(key)).size;
  const valuesOf = (params: AnyParams, some: string[]) =>
    JSON.stringify(some.map((name) => params[name]));
  const withResult = (some: string[]) =>
    distinct(({ params, result }) => valuesOf(params, some) + result);

  const results = withResult([]);
  if (withResult(names) - results < LEAST_TIES) return undefined;
  const idle = names.filter((name) => withResult([name]) > results);
  const others = names.filter((name) => !idle.includes(name));
  if (withResult(others) > distinct(({ params }) => valuesOf(params, others))) return undefined;
  const [verb, them] = idle.length === 1 ? ['has', 'it'] : ['have', 'them'];
  return (
    `${listed(idle)} ${verb} had no effect in ${count(runs.length, 'trial')}: settings that differ ` +
    `only in ${them} gave exactly the same result. Check that the training uses ${them}.`
  );
}
