import type { Definition } from '../../search/definition.js';
import type { TrialRecord } from '../../search/types.js';
import type { Checkpoint } from '../data.js';
import { emptyLike, replay } from './replay.js';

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
  for (const id of ladder(trials.length)) {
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
 * Trial counts below `total`, closer together early on, when a recommendation changes most and
 * costs least. They do not depend on the total, so they can be cached as a study grows.
 */
function ladder(total: number): number[] {
  const counts = [];
  for (let at = 1; at < total; at = Math.ceil(at * (at < 100 ? 1.1 : 1.6))) counts.push(at);
  return counts;
}
