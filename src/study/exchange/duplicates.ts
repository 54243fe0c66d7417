import type { Definition, PastTrial } from '../../search/events.js';
import type { Metrics, TrialRecord } from '../../search/types.js';

/** A spreadsheet keeps 15 digits, so a file that it saved again is still recognized. */
const DIGITS = 12;

/** A retracted trial's reason ends in how it had ended. By that it is known as the same trial. */
const FORMER_END = /(?:its score was (\S+?)|(it was stopped early))\)?$/;

/**
 * Each trial of the study cancels one copy of itself among the past ones. Returns those that are
 * left, and the ids of trials that still count in the study although their copy is retracted.
 */
export function compareTrials(
  past: readonly PastTrial[],
  present: readonly TrialRecord[],
  { space, objectives }: Definition,
): { fresh: PastTrial[]; retracted: number[] } {
  const keyOf = ({ params, reason, curve }: PastTrial, score?: number, retracted?: boolean) => {
    const [, former, wasStopped] = (retracted && FORMER_END.exec(reason!)) || [];
    const isStopped = wasStopped || (score === undefined && reason === undefined);
    const ending = [former ? Number(former) : score, isStopped ? curve?.at(-1)?.score : null];
    return JSON.stringify(
      [Object.keys(space).map((name) => params[name]), ending],
      (_, value: unknown) =>
        typeof value === 'number' ? Number(value.toPrecision(DIGITS)) : value,
    );
  };
  const copies = new Map<string, TrialRecord[]>();
  for (const trial of present.filter(({ state }) => state !== 'running').reverse()) {
    const key = keyOf(trial, trial.score, trial.state === 'retracted');
    if (!copies.get(key)?.push(trial)) copies.set(key, [trial]);
  }
  const retracted: number[] = [];
  const fresh = past.filter((trial) => {
    const score = (trial.result as Metrics | undefined)?.[objectives[0].name];
    const copy = copies.get(keyOf(trial, score, trial.retracted))?.pop();
    if (copy && trial.retracted && copy.state !== 'retracted') retracted.push(copy.id);
    return !copy;
  });
  return { fresh, retracted };
}
