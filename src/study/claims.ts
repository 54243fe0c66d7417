// The rules by which trials pass between processes. Each runs with the log locked.
import type { TimeSpent, Trial } from '../search/types.js';
import type { StudyEvent } from './events.js';
import type { StudyState } from './state.js';

export type Taker = Omit<StudyEvent & { type: 'taken' }, 'type' | 'id'>;

/** The processes that claim trials. */
export function holdersOf({ claims }: StudyState): string[] {
  return [...new Set([...claims.values()].flatMap(({ holder }) => holder ?? []))];
}

/** Ends the claims of holders that are `gone`, and those whose lease has run out. See `Platform.maxLosses`. */
export function reclaim(
  state: StudyState,
  gone: readonly string[],
  now: number,
  maxLosses: number,
): void {
  for (const [id, { holder, heardAt, lease = Infinity }] of [...state.claims]) {
    if (holder ? !gone.includes(holder) : now < heardAt + lease * 1000) continue;
    state.record({ type: 'released', id, lost: true });
    if (state.assignments.get(id)!.losses < maxLosses) continue;
    const loss = holder ? 'its process died' : 'its lease ran out';
    state.machine.fail(id, `${loss} ${maxLosses} times`);
  }
}

/** Gives up a holder's claims, at no cost to the trials. */
export function release(state: StudyState, holder: string): void {
  for (const [id, claim] of [...state.claims]) {
    if (claim.holder === holder) state.record({ type: 'released', id });
  }
}

/** Claims the oldest trial that is waiting, or else a new one. */
export function take(state: StudyState, taker: Taker): Trial | undefined {
  const trial = oldestWaiting(state) ?? state.machine.ask();
  if (trial) state.record({ type: 'taken', id: trial.id, ...taker });
  return trial;
}

/** Fails a trial and claims it afresh, unless it has had its `retries`. Returns whether it did. */
export function takeAgain(
  state: StudyState,
  id: number,
  failure: [reason: unknown, time: TimeSpent],
  retries: number,
  taker: Taker,
): boolean {
  const { machine } = state;
  const trial = machine.trial(id);
  if (trial.state !== 'running' || (trial.retries ?? 0) >= retries) return false;
  machine.fail(id, ...failure);
  machine.retry(id);
  machine.reask(id);
  state.record({ type: 'taken', id, ...taker });
  return true;
}

function oldestWaiting({ waiting, machine }: StudyState): Trial | undefined {
  for (const id of [...waiting].sort((a, b) => a - b)) {
    if (machine.allowed.has(machine.trial(id).params)) return machine.reask(id);
    machine.fail(id, 'it was interrupted, and the constraint now rules it out');
  }
  return undefined;
}

/** Whether a trial was ever taken from a process, which may then still come with a result. */
export function changedHands({ assignments }: StudyState, id: number): boolean {
  const { attempts = 0, losses = 0 } = assignments.get(id) ?? {};
  return attempts > 1 || losses > 0;
}
