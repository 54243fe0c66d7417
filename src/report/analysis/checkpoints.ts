import type { Definition } from '../../search/definition.js';
import type { Candidate, TrialRecord } from '../../search/types.js';
import type { AnyParams } from '../../space/types.js';
import type { Checkpoint } from '../data.js';
import { emptyLike, replay } from './replay.js';

const EARLY = 100;
const MOST_TIES = 3;

/** Checkpoints worked out before, for a dashboard that analyses one study again and again. */
export type CheckpointCache = Map<string, Checkpoint[]>;

/**
 * The recommendation after some of the trials, each from the results of the trials up to it. With
 * several objectives, it is the best setting for the first.
 */
export function checkpointsOf(
  definition: Definition,
  trials: readonly TrialRecord[],
  cache: CheckpointCache = new Map(),
  isAllowed: (params: AnyParams) => boolean = () => true,
): Checkpoint[] {
  const machine = emptyLike(definition);
  const checkpoints: Checkpoint[] = [];
  // What the trials so far have come to. It differs after any result, retraction or retry among them.
  const tally = { running: 0, complete: 0, stopped: 0, failed: 0, retracted: 0, retries: 0 };
  for (const id of stops(trials, machine.history.sign)) {
    for (const trial of trials.slice(machine.history.trials.length, id)) {
      replay(machine, trial);
      if (!isAllowed(trial.params)) machine.apply({ type: 'barred', id: trial.id, barred: true });
      tally[trial.state]++;
      tally.retries += trial.retries ?? 0;
    }
    const key = `${machine.history.version} ${Object.values(tally).join()}`;
    if (!cache.has(key)) cache.set(key, checkpointAt(id, machine.front().at(0)));
    checkpoints.push(...cache.get(key)!);
  }
  return checkpoints;
}

/** There is none while no setting has met the limits. */
export function checkpointAt(id: number, leader: Candidate | undefined): Checkpoint[] {
  return leader?.feasible ? [{ id, estimate: leader.estimate, interval: leader.interval }] : [];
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
