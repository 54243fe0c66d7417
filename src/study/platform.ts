import type { AnyObjective, Executor } from './run/executor.js';
import type { OpenStorage } from './storage/storage.js';
import type { TuneResult } from './types.js';

/** All that a study needs from the place where it runs. The entry points hand in Node or a page. */
export interface Platform {
  /** Whether this process only serves the trials of another. */
  readonly isWorker: boolean;
  /** A trial that loses this many processes is probably what kills them, and fails. */
  readonly maxLosses: number;
  /** Names this process or page, in a trial's `worker`. */
  name(): string;
  openStorage: OpenStorage;
  /** Resolves once timers, signals and clicks have had their turn. */
  nextTurn(): Promise<void>;
  /** Calls `run` with the worker processes that were asked for, and a signal that stands for Ctrl-C. */
  launch(call: TuneCall, run: Run): Promise<TuneResult>;
}

export interface TuneCall {
  space: unknown;
  objective: AnyObjective;
  /** How many worker processes are wanted, if any. */
  processes?: number;
  /** The caller has no signal of its own, and its trials cannot hold up a handler of Ctrl-C. */
  leavesCtrlC: boolean;
  /** The run can be resumed. */
  stored: boolean;
  /** Readies the objective, in every process. */
  prepare?: () => Promise<unknown>;
}

export type Run = (given: { processes?: Executor[]; ctrlC?: AbortSignal }) => Promise<TuneResult>;
