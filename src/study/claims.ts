// The rules by which trials pass between processes. Each runs with the log locked.
import type { Trial } from '../search/types.js';
import type { StudyEvent } from './events.js';
import type { StudyState } from './state.js';

/** A trial that loses this many processes is probably what kills them, and fails. */
const MAX_LOSSES = 3;

export type Taker = Omit<StudyEvent & { type: 'taken' }, 'type' | 'id'>;

/** The processes that claim trials. */
export function holdersOf({ claims }: StudyState): string[] {
  return [...new Set([...claims.values()].flatMap(({ holder }) => holder ?? []))];
}

/** Ends the claims of holders that are `gone`, and those whose lease has run out. */
export function reclaim(state: StudyState, gone: readonly string[], now: number): void {
  for (const [id, { holder, expiresAt = Infinity }] of [...state.claims]) {
    if (holder ? !gone.includes(holder) : now < expiresAt) continue;
    state.record({ type: 'released', id, lost: true });
    if (state.assignments.get(id)!.losses < MAX_LOSSES) continue;
    const loss = holder ? 'its process died' : 'its lease ran out';
    state.machine.fail(id, `${loss} ${MAX_LOSSES} times`);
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

function oldestWaiting(state: StudyState): Trial | undefined {
  for (const waiting of [...state.waiting].sort((a, b) => a - b)) {
    const { id, params, seed, replicate } = state.machine.trial(waiting);
    if (!state.constraint || state.constraint({ ...params })) {
      return { id, params: { ...params }, seed, replicate };
    }
    state.machine.fail(id, 'it was interrupted, and the constraint now rules it out');
  }
  return undefined;
}

/** Whether a trial was ever taken from a process, which may then still come with a result. */
export function changedHands({ assignments }: StudyState, id: number): boolean {
  const { attempts = 0, losses = 0 } = assignments.get(id) ?? {};
  return attempts > 1 || losses > 0;
}
