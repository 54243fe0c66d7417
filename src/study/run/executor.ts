import type { ReportOptions, Trial } from '../../search/types.js';
import { copyOf } from '../../space/values.js';
import type { RunningTrial } from '../types.js';

/** The trial that a tuner's objective gets. */
export interface TunerTrial<P> extends RunningTrial<P> {
  /** Passes a value to the tuner's `onMessage`. From a worker it goes by structured clone. */
  send(value: unknown): void;
}

export type AnyObjective = (params: never, trial: TunerTrial<never>) => unknown;

/** A trial to run, and its ties to the study. */
export interface Job {
  trial: Trial;
  worker: number;
  signal: AbortSignal;
  report(step: number, score: number, options?: ReportOptions): Promise<boolean>;
  send(value: unknown): void;
}

/** `watched` says that the objective looked at its signal, so it may have ended early for it. */
export type Outcome = { result: unknown; watched: boolean } | { error: unknown };

/** Runs one trial at a time, in this process or in another. */
export interface Executor {
  /** Starts the process, if there is to be one, ahead of `ready`. */
  start(): void;
  /** Resolves when a trial can start, or when `signal` is aborted. */
  ready(signal: AbortSignal): Promise<void>;
  /** Never rejects. */
  run(job: Job): Promise<Outcome>;
  /** Ends the process, if there is one. `ready` starts another. */
  close(): Promise<void>;
}

export function inThisProcess(objective: AnyObjective): Executor {
  return {
    start() {},
    ready: () => Promise.resolve(),
    run: (job) => callObjective(objective, job),
    close: () => Promise.resolve(),
  };
}

export async function callObjective(objective: AnyObjective, job: Job): Promise<Outcome> {
  let watched = false;
  const params = copyOf(job.trial.params) as never;
  const trial: TunerTrial<never> = {
    ...job.trial,
    params,
    worker: job.worker,
    get signal() {
      watched = true;
      return job.signal;
    },
    report: (step, score, options) => job.report(step, score, options),
    send: (value) => job.send(value),
  };
  try {
    return { result: await objective(params, trial), watched };
  } catch (error) {
    return { error };
  }
}
