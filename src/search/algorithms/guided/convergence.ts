// A search has converged when its model expects no gain, and its latest trials bear that out.
import type { History } from '../../history.js';
import type { Beliefs } from './beliefs.js';

/** A gain that is not worth a trial, in standard deviations of the scores so far. */
export const NO_GAIN = 0.02;
/** By how much the model's doubts are magnified in judging that. */
export const SCEPTICAL = 1.5;
/** The latest trials are at least this many, and as many more for each parameter. */
const LATEST = 8;
const LATEST_PER_AXIS = 2;

/** Whether the settings that are new among the latest trials have gained next to nothing. */
export function hasStalled(
  { cube, trials, counts }: History,
  beliefs: Beliefs | undefined,
): boolean {
  const latest = LATEST + LATEST_PER_AXIS * cube.axes.length;
  const before = trials.length - counts.running - latest;
  if (before < latest) return false;
  // There are no beliefs while all scores are the same.
  if (!beliefs) return counts.complete > 0;
  const { front, standings } = beliefs;
  const earlier = standings.find(
    ({ setting, excess }) => excess === 0 && setting.trials[0].id <= before,
  );
  return earlier !== undefined && front[0].targets[0] - earlier.targets[0] < NO_GAIN;
}
