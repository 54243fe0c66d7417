import type { Definition } from '../../search/definition.js';
import type { PastTrial } from '../../search/events.js';
import type { Metrics, TrialRecord } from '../../search/types.js';

/** A spreadsheet keeps 15 digits, so a file that it saved again is still recognized. */
const DIGITS = 12;

/** The past trials that a study lacks. Each trial of the study cancels one copy of itself. */
export function withoutDuplicates(
  past: readonly PastTrial[],
  present: readonly TrialRecord[],
  { space, objectives }: Definition,
): PastTrial[] {
  const keyOf = ({ params, reason, curve }: PastTrial, score: number | undefined) => {
    const stoppedAt = score === undefined && reason === undefined ? curve?.at(-1)?.score : null;
    const values = [...Object.keys(space).map((name) => params[name]), score, stoppedAt];
    return JSON.stringify(values, (_, value: unknown) =>
      typeof value === 'number' ? Number(value.toPrecision(DIGITS)) : value,
    );
  };
  const copies = new Map<string, number>();
  for (const trial of present.filter(({ state }) => state !== 'running')) {
    const key = keyOf(trial, trial.score);
    copies.set(key, (copies.get(key) ?? 0) + 1);
  }
  return past.filter((trial) => {
    const key = keyOf(trial, (trial.result as Metrics | undefined)?.[objectives[0].name]);
    const left = copies.get(key) ?? 0;
    copies.set(key, left - 1);
    return left <= 0;
  });
}
