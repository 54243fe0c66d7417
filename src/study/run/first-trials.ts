import { messageOf } from '../../input/errors.js';
import { hidePasswords } from '../storage/passwords.js';
import type { Verdict } from './attempt.js';
import { BadSetting, Casualty, GaveUpError } from './errors.js';

/**
 * Notices when a run's first trials all throw. They are the first to start, not the first to end:
 * among parallel trials the failing ones end soonest, which proves nothing about the others.
 */
export class FirstTrials {
  readonly #watched = new Map<number, { error: unknown } | undefined>();
  #cleared = false;

  /** `failuresStay` tells whether the next run would be unable to discard this one's failures. */
  constructor(
    readonly limit: number,
    readonly failuresStay: () => boolean,
  ) {}

  started(id: number): void {
    if (!this.#cleared && this.#watched.size < this.limit) this.#watched.set(id, undefined);
  }

  /** Throws when this was the last of the first trials, and all have thrown. */
  ended(id: number, verdict: Exclude<Verdict, 'interrupted'>): void {
    if (verdict === 'stopped' || 'result' in verdict || verdict.error instanceof BadSetting)
      this.#cleared = true;
    else if (this.#watched.has(id)) this.#watched.set(id, verdict);
    if (this.#watched.size === this.limit) this.#check();
  }

  /** Throws when a run that was too short to reach the limit got nothing but exceptions. */
  finished(): void {
    const threw = [...this.#watched.values()].every((end) => !(end?.error instanceof Casualty));
    if (threw && this.limit < Infinity) this.#check();
  }

  #check(): void {
    const ends = [...this.#watched];
    if (this.#cleared || ends.length === 0 || ends.some(([, end]) => !end)) return;
    const [id, { error }] = ends[0] as [number, { error: unknown }];
    const which = ends.length > 1 ? `The first ${ends.length} trials all` : 'The only trial';
    const advice = this.failuresStay()
      ? 'Other processes are getting results, so look for the cause here. These failures count.'
      : 'Fix the cause and run again: these failures will not count.';
    throw new GaveUpError(
      `${which} failed, so the run was stopped. Trial ${id}: ${hidePasswords(messageOf(error))}\n` +
        `${advice} If it is only these settings that fail, raise giveUpAfter (--give-up-after).`,
      { cause: error },
    );
  }
}
