import { checkPositive, isRecord } from '../input/checks.js';
import { InputError, messageOf, show } from '../input/errors.js';
import { checkTime } from '../search/arguments.js';
import type { PastTrial } from '../search/events.js';
import { hasFields, plainFields } from '../search/extras.js';
import type { ReportOptions, Result, TimeSpent, Trial, TrialRef } from '../search/types.js';
import type { AnyParams } from '../space/types.js';
import { changedHands, holdersOf, reclaim, release, take, takeAgain } from './claims.js';
import type { Notes } from './events.js';
import type { Inheritance } from './inherit.js';
import type { Log } from './log.js';
import type { Platform } from './platform.js';
import { snapshotOf, type StudySnapshot } from './snapshot.js';
import type { SourceChange } from './sources.js';
import type { StudyState } from './state.js';
import { hidePasswords } from './storage/passwords.js';
import { StorageError } from './storage/storage.js';
import type { Study } from './types.js';

/** How this process came to the study. */
export interface Arrival {
  /** The log's length just before. */
  position: number;
  created: boolean;
  /** Set when the study was created `from` another. */
  inherited?: Inheritance;
  /** Set when the study is guided by earlier ones. */
  learned?: { studies: number; trials: number };
  /** The sources that were otherwise for some of the stored scores. */
  changed: SourceChange[];
}

export interface TakeOptions {
  /** The index of one of this process's workers. */
  worker?: number;
  /** The trial outlives this process. It is handed out again only once its lease has run out. */
  detached?: boolean;
  /** In seconds. By default the study's, and without one a detached trial is never reclaimed. */
  lease?: number;
}

/** How a run ended, here or elsewhere. */
export type End = ({ result: Result } | { reason: unknown }) & TimeSpent;

type Report = [trial: TrialRef, step: number, score: number, options: ReportOptions];

/** A `Study`, with the further methods that the runner, the tuners and the CLI need. */
export class SharedStudy implements Study {
  readonly name: string;
  readonly #log: Log;
  readonly #gainOnArrival: number;
  /** The trials that were handed out here, until they are ended here. */
  readonly #taken = new Set<number>();
  /** The trials that changed hands and were ended here. */
  readonly #settled = new Set<number>();

  constructor(
    readonly platform: Platform,
    log: Log,
    readonly arrival: Arrival,
  ) {
    this.name = log.name;
    this.#log = log;
    this.#gainOnArrival = log.state.lastGain;
  }

  /** The study as of the last call, with no I/O. */
  snapshot(): StudySnapshot {
    return snapshotOf(this.#log);
  }

  ask() {
    return this.take();
  }

  take({ worker, detached, lease }: TakeOptions = {}): Promise<Trial | undefined> {
    const log = this.#log;
    return log.inTurn(async () => {
      if (lease !== undefined) checkPositive('lease (in seconds)', lease);
      this.#checkConstraint();
      // Finding out who is alive can take seconds, and choosing a setting is the slowest thing
      // that a study does. So both are done before the log is locked.
      await log.refresh();
      const others = holdersOf(log.state).filter((other) => other !== log.storage.holder);
      const gone = others.length > 0 ? await log.storage.gone(others) : [];
      if (!detached) await log.storage.hold();
      if (gone.length + log.state.waiting.size === 0) log.state.machine.prepareAsk();
      const trial = await log.change((state, now) => {
        reclaim(state, gone, now, this.platform.maxLosses);
        return take(state, {
          worker: this.#nameOf(worker),
          ...(detached && { detached, lease: lease ?? state.header!.lease }),
        });
      });
      if (trial && !detached) this.#taken.add(trial.id);
      return trial;
    });
  }

  async tell(trial: TrialRef, result: Result, options?: TimeSpent): Promise<void> {
    await this.end(trial, { result, ...checkTime('tell', options) });
  }

  async fail(trial: TrialRef, reason?: unknown, options?: TimeSpent): Promise<void> {
    await this.end(trial, { reason, ...checkTime('fail', options) });
  }

  /**
   * Tells or fails, and resolves to false if that came too late to count: the trial was handed out
   * again and has ended, or, with `yielding`, has ended in any way.
   */
  async end(trial: TrialRef, end: End, { yielding = false } = {}): Promise<boolean> {
    const id = idOf(trial);
    try {
      const counted = await this.#change((state, now) => {
        if (this.#isLate(state, id, end, yielding)) return false;
        const seconds = end.seconds ?? secondsOf(state, id, now);
        if ('result' in end) state.machine.tell(trial, end.result, { seconds });
        else state.machine.fail(trial, reasonOf(end.reason), { seconds });
        return true;
      });
      if (counted && changedHands(this.#log.state, id)) this.#settled.add(id);
      if (counted) this.#taken.delete(id);
      return counted;
    } catch (error) {
      if (error instanceof StorageError && 'result' in end) {
        const whole = hasFields(end.result)
          ? JSON.stringify(plainFields(end.result))
          : show(end.result);
        error.message += ` Trial ${id}'s result may not have been stored: ${whole}.`;
      }
      throw error;
    }
  }

  /** Stores a failure and keeps the trial for another run, if it has had fewer than `retries`. */
  failAndRetry(
    id: number,
    end: End & { reason: unknown },
    retries: number,
    worker?: number,
  ): Promise<boolean> {
    return this.#change((state) => {
      if (this.#isLate(state, id, end, true)) return false;
      const taker = { worker: this.#nameOf(worker) };
      return takeAgain(state, id, [reasonOf(end.reason), { seconds: end.seconds }], retries, taker);
    });
  }

  report(trial: TrialRef, step: number, score: number, options: ReportOptions = {}) {
    return this.#log.inTurn(() => this.#report([trial, step, score, options]));
  }

  /** `report` for the runner. Steps that come thick and fast, and decide nothing, share one write a second. */
  reportSoon(trial: Trial, step: number, score: number, options: ReportOptions): Promise<boolean> {
    const log = this.#log;
    const report: Report = [trial, step, score, options];
    return log.inTurn(async () => {
      const isOurs = log.state.claims.get(trial.id)?.holder === log.storage.holder;
      if (!isOurs || !log.isFresh) return this.#report(report);
      const verb = ({ machine }: StudyState) => machine.report(...report);
      return log.state.machine.prepareReport(...report) ? log.changeSoon(verb) : log.change(verb);
    });
  }

  retract(trial: TrialRef, reason?: unknown) {
    return this.#change(({ machine }) => machine.retract(trial, reasonOf(reason)));
  }

  retry(trial: TrialRef) {
    return this.#change(({ machine }) => machine.retry(trial));
  }

  /** Stores the notes that `update` returns, if any, and resolves to all of them. */
  note(update: (notes: Notes) => Notes | undefined): Promise<Notes> {
    return this.#change((state) => {
      const notes = update(state.notes);
      if (notes) state.record({ type: 'noted', notes });
      return state.notes;
    });
  }

  queue(params: AnyParams) {
    return this.#change(({ machine }) => machine.queue(params));
  }

  add(params: AnyParams, result: Result) {
    return this.#change(({ machine }) => machine.add(params, result));
  }

  /** Adds runs from elsewhere in one transaction: all of them or, if one does not fit, none. */
  addAll(runs: readonly PastTrial[]): Promise<void> {
    return this.#change(({ machine }) => {
      for (const run of runs) machine.addPast({ ...run, reason: reasonOf(run.reason) });
    });
  }

  best() {
    return this.#read(({ machine }) => machine.best());
  }

  front() {
    return this.#read(({ machine }) => machine.front());
  }

  trials() {
    return this.#read((state) => state.trials());
  }

  status() {
    return this.#read(({ machine }) => machine.status());
  }

  /** Gives back the trials that are running here, to be handed out again. */
  release(): Promise<void> {
    return this.#log.inTurn(() => this.#release());
  }

  /** Whether, as of the last call, any process has stored a result since this one arrived. */
  hasGained(): boolean {
    return this.#log.state.lastGain > this.#gainOnArrival;
  }

  /** Notes that a run gave up, so that if it achieved nothing, the next one may void it. */
  halt(): Promise<void> {
    return this.#change((state) => {
      release(state, this.#log.storage.holder);
      if (!this.hasGained()) state.record({ type: 'halted', from: this.arrival.position });
    });
  }

  close(): Promise<void> {
    // Should the release fail, others will still see that this process has gone.
    return this.#log.close(() => this.#release().catch(() => {}));
  }

  async #report([trial, step, score, options]: Report): Promise<boolean> {
    const log = this.#log;
    // Catching up and judging come before the lock, unless the verdict needs the storage's clock.
    await log.refresh();
    const { machine } = log.state;
    if (!isRecord(options) || options.seconds !== undefined || !machine.status().seconds) {
      machine.prepareReport(trial, step, score, options);
    }
    return log.change((state, now) => {
      const { seconds = secondsOf(state, idOf(trial), now) } = options;
      return state.machine.report(trial, step, score, { ...options, seconds });
    });
  }

  async #release(): Promise<void> {
    const { state, storage } = this.#log;
    if (!holdersOf(state).includes(storage.holder)) return;
    await this.#log.change((current) => release(current, storage.holder));
  }

  #isLate(state: StudyState, id: number, end: End, yielding: boolean): boolean {
    if (!state.assignments.has(id) || this.#settled.has(id)) return false;
    if (!yielding && !changedHands(state, id)) return false;
    if (!['running', 'stopped'].includes(state.machine.trial(id).state)) return true;
    // The first result counts, whoever has it. A failure counts only from the present holder.
    const superseded = state.claims.get(id)?.holder !== this.#log.storage.holder;
    return 'reason' in end && this.#taken.has(id) && superseded;
  }

  #nameOf(worker?: number): string {
    return `${this.platform.name()}${worker === undefined ? '' : `/${worker}`}`;
  }

  #checkConstraint(): void {
    const { header, hooks } = this.#log.state;
    if (!header?.definition.constrained || hooks.constraint) return;
    throw new InputError(
      `The study ${show(this.name)} has a constraint, which is code and is not stored. ` +
        'Ask for its trials from the script that defines it.',
    );
  }

  #change<T>(verb: (state: StudyState, now: number) => T): Promise<T> {
    return this.#log.inTurn(() => this.#log.change(verb));
  }

  #read<T>(look: (state: StudyState) => T): Promise<T> {
    return this.#log.inTurn(async () => {
      await this.#log.refresh();
      return look(this.#log.state);
    });
  }
}

const idOf = (trial: TrialRef) => (typeof trial === 'object' ? trial?.id : trial);

/** How long ago a running trial was handed out, by the storage's clock. */
function secondsOf(
  { claims, assignments }: StudyState,
  id: number,
  now: number,
): number | undefined {
  return claims.has(id) ? Math.max(0, now - assignments.get(id)!.startedAt) / 1000 : undefined;
}

function reasonOf(thrown: unknown): string | undefined {
  return thrown === undefined ? undefined : hidePasswords(messageOf(thrown));
}
