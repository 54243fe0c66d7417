import type {
  Best,
  Candidate,
  EarlierTrials,
  Goal,
  ReportOptions,
  Result,
  SearchSetup,
  SearchStatus,
  TimeSpent,
  Trial,
  TrialRecord,
  TrialRef,
} from '../search/types.js';
import type { AnyParams, AnySpace, Params, Space, Values } from '../space/types.js';

/** A study's options, other than its goal. */
export interface StudySetup<S extends AnySpace = Space> extends Omit<SearchSetup<S>, 'learnFrom'> {
  /** A SQLite file's path, a `postgres://` URL or, in a page, `indexeddb://NAME`. Default: memory. */
  storage?: string;
  /** Tells the studies of one storage apart. Default `'default'`. */
  name?: string;
  /**
   * When creating the study, start with those trials of this other study that still fit. `fill`
   * says which value they had for a parameter that is new.
   */
  from?: string | { name: string; fill?: Values };
  /**
   * Earlier studies, on other data or code: by name, by `{ storage, name }`, or as their trials.
   * They guide this one, and never count as its results.
   */
  learnFrom?: readonly (string | { storage: string; name?: string } | EarlierTrials)[];
}

export type StudyOptions<S extends AnySpace = Space> = StudySetup<S> & Goal;

/** A trial, with where and when it ran. */
export interface StudyTrial<P = AnyParams> extends TrialRecord<P> {
  readonly worker?: string;
  /** Milliseconds since 1970. */
  readonly startedAt?: number;
  readonly endedAt?: number;
  /** Set on a running trial that was interrupted or retried, until it is handed out again. */
  readonly waiting?: true;
}

/** A search whose every change is stored before its promise resolves. See `Search` for the verbs. */
export interface Study<P = AnyParams> {
  readonly name: string;
  ask(): Promise<Trial<P> | undefined>;
  tell(trial: TrialRef, result: Result, options?: TimeSpent): Promise<void>;
  fail(trial: TrialRef, reason?: unknown, options?: TimeSpent): Promise<void>;
  report(trial: TrialRef, step: number, score: number, options?: ReportOptions): Promise<boolean>;
  retract(trial: TrialRef, reason?: unknown): Promise<void>;
  retry(trial: TrialRef): Promise<void>;
  queue(params: P): Promise<void>;
  add(params: P, result: Result): Promise<void>;
  best(): Promise<Best<P> | undefined>;
  front(): Promise<Candidate<P>[]>;
  trials(): Promise<StudyTrial<P>[]>;
  status(): Promise<SearchStatus>;
  close(): Promise<void>;
}

/** The trial that an objective is running. */
export interface RunningTrial<P = AnyParams> extends Trial<P> {
  /** Which of this call's workers runs the trial, from 0: use it to pick a GPU. */
  readonly worker: number;
  /** Aborted when the trial's result is no longer wanted. */
  readonly signal: AbortSignal;
  /** Records the score after a step, counted from 1. Resolves to true when the trial should stop. */
  report(step: number, score: number, options?: ReportOptions): Promise<boolean>;
}

/** Trains with `params` and returns the result. A trial that was told to stop may return nothing. */
export type Objective<P = AnyParams> = (
  params: P,
  trial: RunningTrial<P>,
) => Result | undefined | Promise<Result | undefined>;

/** What `onTrial` receives when a trial has ended. */
export interface Progress<P = AnyParams> {
  trial: StudyTrial<P>;
  status: SearchStatus;
  /** The recommendation so far, worked out on request. Undefined with several objectives. */
  best(): Best<P> | undefined;
}

/** How trials are run: the options that `tune` and `tuneModel` add to a study's. */
export interface RunSetup<P = AnyParams> {
  /**
   * Run this many trials at a time, each in a child process, even when it is 1. A worker runs
   * your script again, up to this call: guard anything that must happen once with `isWorker`.
   */
  workers?: number;
  /** Seconds after which a trial fails. Only `workers` can cut short code that never yields. */
  trialTimeout?: number;
  /** Seconds after which the run ends with the best so far. */
  timeLimit?: number;
  /** Run a trial that threw or crashed again, up to this many times, before it fails. Default 0. */
  retries?: number;
  /** End the run with an error when its first this many trials all throw. Default 5. */
  giveUpAfter?: number;
  /** Ends the run with the best so far. */
  signal?: AbortSignal;
  /** Called after each trial. */
  onTrial?: (progress: Progress<P>) => void;
}

export type TuneOptions<S extends AnySpace = Space> = StudyOptions<S> &
  RunSetup<Params<S>> & { objective: Objective<Params<S>> };

export interface TuneResult<P = AnyParams> {
  /** Undefined when no trial has a score, and with several objectives. */
  best: Best<P> | undefined;
  /** The best trade-offs between the objectives. With one objective, it holds the best setting. */
  front: Candidate<P>[];
  trials: StudyTrial<P>[];
  /** Why the run ended. */
  ended: {
    reason: 'budget' | 'exhausted' | 'target' | 'converged' | 'time-limit' | 'aborted';
    message: string;
  };
}
