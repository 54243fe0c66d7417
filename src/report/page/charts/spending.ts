import type * as Plot from '@observablehq/plot';
import type { StudyTrial } from '../../../study/types.js';
import { countScale, timeScale } from './axes.js';

/** What a budget can be set in. */
export type Unit = 'trials' | 'steps' | 'seconds';

const COSTS: Record<Unit, (trial: StudyTrial) => number> = {
  trials: () => 1,
  steps: ({ curve }) => curve?.at(-1)?.step ?? 0,
  seconds: ({ seconds, startedAt = 0, endedAt = startedAt }) =>
    seconds ?? (endedAt - startedAt) / 1000,
};

/** What the trials up to each id have cost, from id 0 on. Results from elsewhere cost nothing. */
export function spentUpTo(trials: readonly StudyTrial[], unit: Unit): number[] {
  let total = 0;
  return [
    0,
    ...trials.map((trial) => (total += trial.origin === 'added' ? 0 : COSTS[unit](trial))),
  ];
}

export function spendingScale(unit: Unit, most: number, width: number): Plot.ScaleOptions {
  if (unit === 'seconds') return { ...timeScale(most, width, ' of training'), inset: 8 };
  return countScale(unit === 'steps' ? 'steps of training' : 'trials', 0, Math.max(1, most), width);
}
