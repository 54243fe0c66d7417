import type { Definition } from '../../search/definition.js';
import type { TrialRecord } from '../../search/types.js';
import type { Checkpoint } from '../data.js';
import { emptyLike, replay } from './replay.js';

const EARLY = 100;
const MOST_TIES = 3;

/** Checkpoints worked out before, for a dashboard that analyses one study again and again. */
export type CheckpointCache = Map<string, Checkpoint | undefined>;

/** The recommendation after some of the trials, each from the results of the trials up to it. */
export function checkpointsOf(
  definition: Definition,
  trials: readonly TrialRecord[],
  cache: CheckpointCache = new Map(),
): Checkpoint[] {
  const machine = emptyLike(definition);
  const checkpoints: Checkpoint[] = [];
  for (const id of stops(trials, machine.history.sign)) {
    for (const trial of trials.slice(machine.history.trials.length, id)) replay(machine, trial);
    const key = `${id}/${machine.history.version}`;
    if (!cache.has(key)) {
      const best = machine.best();
      const { estimate, interval } = best ?? {};
      cache.set(key, best?.feasible ? { id, estimate: estimate!, interval: interval! } : undefined);
    }
    const checkpoint = cache.get(key);
    if (checkpoint) checkpoints.push(checkpoint);
  }
  return checkpoints;
}

/**
 * Trial counts below the total, closer together early on, when a recommendation changes most and
 * costs least. Early records count too, so that the line moves at the trial that moved it. None
 * depends on the total, so they can be cached as a study grows.
 */
function stops(trials: readonly TrialRecord[], sign: number): number[] {
  const counts = new Set<number>();
  for (let at = 1; at < trials.length; at = Math.ceil(at * (at < EARLY ? 1.15 : 1.6)))
    counts.add(at);
  let [record, ties] = [-Infinity, 0];
  for (const { id, score } of trials.slice(0, -1).slice(0, EARLY)) {
    if (score === undefined || sign * score < record) continue;
    // Scores such as an accuracy often tie with the record, and some studies have only ties.
    ties = sign * score === record ? ties + 1 : 0;
    record = sign * score;
    if (ties <= MOST_TIES) counts.add(id);
  }
  return [...counts].sort((a, b) => a - b);
}
