import { InputError } from '../../input/errors.js';
import type { Result, Trial } from '../../search/types.js';
import type { StudySnapshot } from '../snapshot.js';
import type { SharedStudy } from '../study.js';
import type { Progress, RunSetup, TuneResult } from '../types.js';
import { attempt, type Terms, type Verdict } from './attempt.js';
import { BadSetting, GaveUpError, TimedOut } from './errors.js';
import type { Executor } from './executor.js';
import { FirstTrials } from './first-trials.js';
import { after } from './timer.js';

type Ending = TuneResult['ended'];

const GIVE_UP_AFTER = 5;

/** Keeps every executor busy with a study's trials until the run ends. */
export class Runner {
  readonly #controller = new AbortController();
  readonly #firstTrials: FirstTrials;
  readonly #running = new Set<Promise<void>>();
  #deadline = Infinity;
  /** Why the last ask had nothing to give. */
  #dry?: Ending;
  #cutShort?: Ending;
  #trouble?: { error: unknown };

  constructor(
    readonly study: SharedStudy,
    readonly setup: RunSetup,
    readonly terms: Pick<Terms, 'grace' | 'onStart' | 'onMessage'>,
  ) {
    this.#firstTrials = new FirstTrials(setup.giveUpAfter ?? GIVE_UP_AFTER, () =>
      study.hasGained(),
    );
  }

  async run(executors: Executor[]): Promise<TuneResult> {
    try {
      await this.#runAll(executors);
      await this.study.release();
      const ended = await this.#ending();
      const study = this.study.snapshot();
      return { best: bestOf(study), front: study.machine.front(), trials: study.trials(), ended };
    } catch (error) {
      const mayBeFixed = error instanceof GaveUpError || error instanceof InputError;
      if (mayBeFixed) await this.study.halt().catch(() => {});
      throw error;
    }
  }

  async #runAll(executors: Executor[]): Promise<void> {
    const { signal, timeLimit = Infinity } = this.setup;
    const abort = () => this.#cut({ reason: 'aborted', message: 'The run was interrupted.' });
    this.#deadline = performance.now() + timeLimit * 1000;
    const cancel = after(timeLimit, () => this.#runOutOfTime());
    signal?.addEventListener('abort', abort);
    if (signal?.aborted) abort();

    await Promise.all(executors.map((executor, worker) => this.#keepBusy(executor, worker)));
    cancel();
    signal?.removeEventListener('abort', abort);
    if (this.#trouble) throw this.#trouble.error;
  }

  async #keepBusy(executor: Executor, worker: number): Promise<void> {
    // A signal for each worker, as Node warns of one with many listeners.
    const signal = AbortSignal.any([this.#controller.signal]);
    try {
      while (this.#mayGoOn()) {
        // A worker that is likely to be needed starts first, so as not to sit on a trial meanwhile.
        if (worker < this.#trialsLeft()) await executor.ready(signal);
        if (!this.#mayGoOn()) break;
        const trial = await this.study.take({ worker: this.#label(worker) });
        if (!trial && (await this.#mayHaveMoreLater())) continue;
        if (!trial) break;
        const running = this.#runTrial(executor, trial, { worker, signal });
        this.#running.add(running);
        await running.finally(() => this.#running.delete(running));
        // An objective that never yields would otherwise keep timers and signals from being seen.
        await this.study.platform.nextTurn();
      }
    } catch (error) {
      this.#trouble ??= { error };
      this.#controller.abort();
    } finally {
      await executor.close();
    }
  }

  async #runTrial(
    executor: Executor,
    trial: Trial,
    seat: Pick<Terms, 'worker' | 'signal'>,
  ): Promise<void> {
    const { study, setup } = this;
    this.#firstTrials.started(trial.id);
    const terms = { ...this.terms, ...seat, timeout: setup.trialTimeout };
    let verdict;
    do verdict = await attempt(study, executor, trial, terms);
    while (await this.#retried(trial, verdict, seat.worker));
    if (verdict === 'interrupted') return;
    if (verdict !== 'stopped') {
      const end =
        'result' in verdict ? { result: verdict.result as Result } : { reason: verdict.error };
      await study.end(trial, { ...end, seconds: verdict.seconds }, { yielding: true });
    }
    await Promise.resolve(setup.onTrial?.(progressOf(study, trial.id)));
    this.#firstTrials.ended(trial.id, verdict);
  }

  async #retried({ id }: Trial, verdict: Verdict, worker: number): Promise<boolean> {
    const { retries } = this.setup;
    if (!retries || typeof verdict === 'string' || 'result' in verdict) return false;
    const { error: reason, seconds } = verdict;
    if (reason instanceof BadSetting || reason instanceof TimedOut) return false;
    return this.study.failAndRetry(id, { reason, seconds }, retries, this.#label(worker));
  }

  /** Waits for one of this run's trials to end, as it may leave steps or time over, or change the answer. */
  async #mayHaveMoreLater(): Promise<boolean> {
    const { budget, asked, ended } = this.study.snapshot().machine.status();
    this.#dry = ended;
    if (asked >= budget || this.#running.size === 0) return false;
    await Promise.race(this.#running);
    return true;
  }

  #label(worker: number): number | undefined {
    return this.setup.workers ? worker : undefined;
  }

  #trialsLeft(): number {
    const { budget, asked, ended } = this.study.snapshot().machine.status();
    return ended ? 0 : budget - asked;
  }

  #mayGoOn(): boolean {
    if (performance.now() >= this.#deadline) this.#runOutOfTime();
    return !this.#controller.signal.aborted;
  }

  #runOutOfTime(): void {
    const message = `The time limit of ${this.setup.timeLimit} s was reached.`;
    this.#cut({ reason: 'time-limit', message });
  }

  #cut(ending: Ending): void {
    this.#cutShort ??= ending;
    this.#controller.abort();
  }

  async #ending(): Promise<Ending> {
    const { ended, running, complete, stopped } = await this.study.status();
    if (this.#cutShort && (!ended || running > 0)) return this.#cutShort;
    if (complete + stopped === 0) this.#firstTrials.finished();
    // Another process may just have raised the budget.
    const ending = ended ?? this.#dry!;
    if (running === 0) return ending;
    const others = running === 1 ? '1 trial is' : `${running} trials are`;
    return { ...ending, message: `${ending.message} ${others} still running elsewhere.` };
  }
}

function progressOf(study: SharedStudy, id: number): Progress {
  const now = study.snapshot();
  return {
    trial: now.trial(id),
    status: now.machine.status(),
    best: () => bestOf(study.snapshot()),
  };
}

function bestOf({ definition, machine }: StudySnapshot) {
  return definition.objectives.length === 1 ? machine.best() : undefined;
}
