// A budget and what is spent of it, in each unit that it is set in.
import { formatDuration } from '../report/format.js';
import type { SearchStatus } from '../search/types.js';

export interface Measure {
  unit: 'trials' | 'steps' | 'seconds';
  spent: number;
  budget: number;
}

export function endedTrials({ asked, running }: SearchStatus): number {
  return asked - running;
}

/** Trials come first, with a budget of Infinity if none is set in them. */
export function measuresOf(status: SearchStatus): Measure[] {
  const costs = (['steps', 'seconds'] as const).flatMap((unit) =>
    status[unit] ? { unit, ...status[unit] } : [],
  );
  return [{ unit: 'trials', spent: endedTrials(status), budget: status.budget }, ...costs];
}

/** The share that is spent of the nearest limit. Running trials do not count until they end. */
export function shareSpent(measures: Measure[]): number {
  return Math.min(1, Math.max(...measures.map(({ spent, budget }) => spent / budget)));
}

/** `2h`, `1m 30s`: without the zeros that a running clock keeps. */
export function roundDuration(seconds: number): string {
  return formatDuration(seconds).replace(/ 0[ms]$|\.0(?=s$)/, '');
}
