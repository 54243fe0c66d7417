import { isRecord } from '../../input/checks.js';
import type { ReportOptions, Trial } from '../../search/types.js';
import type { SharedStudy } from '../study.js';
import { SetupError, TimedOut } from './errors.js';
import type { Executor, Job, Outcome } from './executor.js';
import { after } from './timer.js';

/** How one trial is run. */
export interface Terms {
  worker: number;
  /** The whole run's signal. */
  signal: AbortSignal;
  /** In seconds. */
  timeout?: number;
  /** Seconds that an objective gets to wind up after its signal has fired. */
  grace: number;
  onStart?: (trial: Trial) => void;
  onMessage?: (value: unknown, trial: Trial) => void;
}

/** What became of a trial: `stopped` early by the search, or `interrupted` with the run. */
export type Verdict =
  (({ result: unknown } | { error: unknown }) & { seconds: number }) | 'stopped' | 'interrupted';

/** Runs a trial and stores its reports, but not its end. Rejects when the run cannot go on. */
export async function attempt(
  study: SharedStudy,
  executor: Executor,
  trial: Trial,
  terms: Terms,
): Promise<Verdict> {
  await executor.ready(terms.signal);
  if (terms.signal.aborted) return 'interrupted';

  terms.onStart?.(trial);
  const job = new StudyJob(study, trial, terms);
  const outcome = await job.runOn(executor);
  const { seconds } = job;
  if (!outcome || job.timedOut) await executor.close();
  await job.reported;

  if (job.trouble) throw job.trouble.error;
  if (outcome && 'error' in outcome && outcome.error instanceof SetupError) throw outcome.error;
  if (job.stopped) {
    // An objective may ignore the advice to stop. The search knows whether it then ran to the end.
    const scored = outcome && 'result' in outcome && outcome.result !== undefined;
    return scored && !job.signal.aborted ? { ...outcome, seconds } : 'stopped';
  }
  if (job.timedOut) return { error: job.signal.reason, seconds };
  if (!outcome) return 'interrupted';
  if (!job.signal.aborted) return { ...outcome, seconds };
  // A run that finished while being interrupted is kept, unless it may have been cut short.
  const whole = 'result' in outcome && outcome.result !== undefined && !outcome.watched;
  return whole && !job.askedToQuit ? { ...outcome, seconds } : 'interrupted';
}

class StudyJob implements Job {
  readonly #controller = new AbortController();
  readonly signal = this.#controller.signal;
  readonly worker: number;
  readonly #start = performance.now();
  #over = false;
  timedOut = false;
  /** The search has stopped the trial. */
  stopped = false;
  /** A report was answered with "stop" because the signal had fired. */
  askedToQuit = false;
  trouble?: { error: unknown };
  /** Settles when every report so far has reached the study, awaited by the objective or not. */
  reported = Promise.resolve(false);

  constructor(
    readonly study: SharedStudy,
    readonly trial: Trial,
    readonly terms: Terms,
  ) {
    this.worker = terms.worker;
  }

  get seconds(): number {
    return Number(((performance.now() - this.#start) / 1000).toPrecision(6));
  }

  /** Resolves to undefined when the objective outlasts its grace. */
  async runOn(executor: Executor): Promise<Outcome | undefined> {
    const { signal, timeout = Infinity, grace } = this.terms;
    const interrupt = () => this.#controller.abort(signal.reason);
    const timeOut = () => {
      if (this.signal.aborted) return;
      this.timedOut = true;
      this.#controller.abort(new TimedOut(`timed out after ${timeout} s`));
    };
    const cancels = [after(timeout, timeOut), () => signal.removeEventListener('abort', interrupt)];
    signal.addEventListener('abort', interrupt);

    const outcome = await new Promise<Outcome | undefined>((resolve) => {
      this.signal.onabort = () => cancels.push(after(grace, () => resolve(undefined)));
      void executor.run(this).then(resolve);
    });
    // Code that never yields keeps the timer from firing.
    if (this.seconds > timeout) timeOut();
    for (const cancel of cancels) cancel();
    this.#over = true;
    return outcome;
  }

  report(step: number, score: number, options: ReportOptions = {}): Promise<boolean> {
    if (this.#over || this.signal.aborted) return Promise.resolve((this.askedToQuit = true));
    const timed = isRecord(options) ? { seconds: this.seconds, ...options } : options;
    return (this.reported = this.reported.then(async () => {
      try {
        return (this.stopped = await this.study.reportSoon(this.trial, step, score, timed));
      } catch (error) {
        return this.#giveUp(error);
      }
    }));
  }

  send(value: unknown): void {
    try {
      if (!this.#over) this.terms.onMessage?.(value, this.trial);
    } catch (error) {
      this.#giveUp(error);
    }
  }

  /** Such an error is not the trial's, so it is kept from the objective and ends the run. */
  #giveUp(error: unknown): true {
    this.trouble ??= { error };
    this.#controller.abort(error);
    return true;
  }
}
