// The rules by which trials pass between processes. Each runs with the log locked.
import type { Trial } from '../search/types.js';
import type { StudyEvent } from './events.js';
import type { Ledger } from './ledger.js';

/** A trial that loses this many processes is probably what kills them, and fails. */
const MAX_LOSSES = 3;

export type Taker = Omit<StudyEvent & { type: 'taken' }, 'type' | 'id'>;

/** The processes that claim trials. */
export function holdersOf({ claims }: Ledger): string[] {
  return [...new Set([...claims.values()].flatMap(({ holder }) => holder ?? []))];
}

/** Ends the claims of holders that are `gone`, and those whose lease has run out. */
export function reclaim(ledger: Ledger, gone: readonly string[], now: number): void {
  for (const [id, { holder, expiresAt = Infinity }] of [...ledger.claims]) {
    if (holder ? !gone.includes(holder) : now < expiresAt) continue;
    ledger.record({ type: 'released', id, lost: true });
    if (ledger.assignments.get(id)!.losses < MAX_LOSSES) continue;
    const loss = holder ? 'its process died' : 'its lease ran out';
    ledger.machine.fail(id, `${loss} ${MAX_LOSSES} times`);
  }
}

/** Gives up a holder's claims, at no cost to the trials. */
export function release(ledger: Ledger, holder: string): void {
  for (const [id, claim] of [...ledger.claims]) {
    if (claim.holder === holder) ledger.record({ type: 'released', id });
  }
}

/** Claims the oldest trial that is waiting, or else a new one. */
export function take(ledger: Ledger, taker: Taker): Trial | undefined {
  const trial = oldestWaiting(ledger) ?? ledger.machine.ask();
  if (trial) ledger.record({ type: 'taken', id: trial.id, ...taker });
  return trial;
}

function oldestWaiting(ledger: Ledger): Trial | undefined {
  for (const waiting of [...ledger.waiting].sort((a, b) => a - b)) {
    const { id, params, seed, replicate } = ledger.machine.trial(waiting);
    if (!ledger.constraint || ledger.constraint({ ...params })) {
      return { id, params: { ...params }, seed, replicate };
    }
    ledger.machine.fail(id, 'it was interrupted, and the constraint now rules it out');
  }
  return undefined;
}

/** Whether a trial was ever taken from a process, which may then still come with a result. */
export function changedHands({ assignments }: Ledger, id: number): boolean {
  const { attempts = 0, losses = 0 } = assignments.get(id) ?? {};
  return attempts > 1 || losses > 0;
}
