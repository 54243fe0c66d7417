import type { AnyParams, AnySpace, Params, Space, Value } from '../space/types.js';
import type { AlgorithmOption } from './algorithms/options.js';

export type Direction = 'minimize' | 'maximize';

/** Named numbers that a trial measured, such as `{ accuracy: 0.97, bytes: 48_000 }`. */
export type Metrics = Record<string, number>;

/** A score, or a score and other metrics. */
export type Scores = number | Readonly<Metrics>;

/**
 * What a trial measured: its score, or named fields as in `{ score, bytes, checkpoint: 'a.pt' }`.
 * Numbers are kept as its `metrics`, and the rest as its `info`.
 */
export type Result =
  | number
  | { readonly score?: number; readonly [name: string]: unknown }
  // An interface has no index signature.
  | { readonly score: number };

/** The fields of a result that are not numbers, as JSON of up to 10,000 characters. */
export type Info = Record<string, Value>;

/** A score that is good enough, or `'converged'` for when the search expects no further gain. */
export type Until = number | 'converged';

/** Bounds on a metric, both inclusive. */
export interface Limit {
  min?: number;
  max?: number;
}

/** A trial is stopped when a model of the learning curves expects too little of it. */
export interface EarlyStopping {
  /** No trial is stopped before this step. */
  grace?: number;
  /**
   * Uses successive halving in place of the model: trials are compared at steps
   * grace × reduction^i, and one in this many goes on. `grace` then defaults to 4.
   */
  reduction?: number;
}

/** A number of trials, or limits of which the first to be reached ends the search. */
export type Budget =
  | number
  | {
      /** Trials handed out. Failed and stopped ones count; added results do not. */
      trials?: number;
      /** Steps of training in all. A trial counts up to the last step that it reported. */
      steps?: number;
      /** The trials' own time, summed over all workers. */
      seconds?: number;
    };

/** What to optimize: one score in a `direction`, or up to four named `objectives`. */
export type Goal =
  | {
      /** Whether a lower or a higher score is better. */
      direction: Direction;
      objectives?: undefined;
    }
  | {
      /** Metrics to optimize, as in `{ accuracy: 'maximize', bytes: 'minimize' }`. */
      objectives: Readonly<Record<string, Direction>>;
      direction?: undefined;
    };

/** A search's options, other than its goal. */
export interface SearchSetup<S extends AnySpace = Space> {
  /** The parameters to tune. */
  space: S;
  /** How much training to spend: a number of trials, or `{ steps }` or `{ seconds }`. */
  budget: Budget;
  /** Ends the search early: once the best setting's estimate reaches this score, or it has converged. */
  until?: Until;
  /** Makes the search repeatable. */
  seed?: number;
  /** A name, or a name with options: `{ name: 'stosoo', k: 2 }`. Default `'guided'`. */
  algorithm?: AlgorithmOption;
  /** `'none'` promises that a setting always gets the same score. Default `'auto'`. */
  noise?: 'auto' | 'none';
  /** Returns false for a setting that must never be handed out. */
  constraint?: (params: Params<S>) => boolean;
  /** Bounds that the best setting's metrics must meet, as in `{ bytes: { max: 200_000 } }`. */
  limits?: Readonly<Record<string, Limit>>;
  /** Whether `report` may stop a trial. On by default when there is one objective. */
  earlyStopping?: boolean | EarlyStopping;
  /** Settings to hand out before any other, such as your present defaults. */
  tryFirst?: readonly Params<S>[];
  /** Results obtained elsewhere. They inform the search and cost no budget. Another search's complete trials fit. */
  knownResults?: readonly ({ params: Params<S>; score: Result } | TrialRecord<Params<S>>)[];
  /** The `trials()` of earlier searches, on other data or code. They guide this one, and never count as its results. */
  learnFrom?: readonly EarlierTrials[];
}

export type EarlierTrials = readonly { params: object; score: number | undefined }[];

export type SearchOptions<S extends AnySpace = Space> = SearchSetup<S> & Goal;

/** One training run to do. */
export interface Trial<P = AnyParams> {
  /** Counts from 1. */
  readonly id: number;
  readonly params: P;
  /** For the run's own randomness: an integer from 0 to 2³¹ − 1, different for every trial. */
  readonly seed: number;
  /** True when these params were tried before, and are repeated to measure the noise. */
  readonly replicate: boolean;
}

export type TrialState = 'running' | 'complete' | 'stopped' | 'failed' | 'retracted';

/** A trial and what has become of it. */
export interface TrialRecord<P = AnyParams> extends Trial<P> {
  readonly state: TrialState;
  /** The final score; with several objectives, the first one's. Only complete trials have one. */
  readonly score: number | undefined;
  /** The numbers that were told by name. */
  readonly metrics?: Readonly<Metrics>;
  /** What else its result held, such as a checkpoint's path. */
  readonly info?: Readonly<Info>;
  /** Why the trial failed, or was retracted. */
  readonly reason?: string;
  /** The scores reported along the way, in order. */
  readonly curve?: readonly { step: number; score: number }[];
  /** The step at which it would end by itself, if that was told. */
  readonly lastStep?: number;
  /** How long it has run, if that was told. */
  readonly seconds?: number;
  /** How often it was retried, if it was. */
  readonly retries?: number;
  /** Set when the setting came from you: queued to be tried first, or added with its result. */
  readonly origin?: 'queued' | 'added';
}

/** What is known of one quantity at one setting, in your own units. */
export interface Estimate {
  /** The expected value on a fresh run, with the luck of the observed runs discounted. */
  estimate: number;
  /** A 90% interval for that expected value. Single runs scatter more widely. */
  interval: [low: number, high: number];
  /** The plain mean of the observed values. */
  mean: number;
}

/** A setting that was tried, and its estimated score (the first objective's, among several). */
export interface Candidate<P = AnyParams> extends Estimate {
  params: P;
  /** How many complete trials used this setting. */
  count: number;
  /** Their ids. */
  trialIds: number[];
  /** Estimates of each named objective and each metric that has a limit. */
  metrics: Record<string, Estimate>;
  /** False when no setting has met the limits, and this one came closest. */
  feasible: boolean;
  /** The chance that a run of this setting fails, where the trials suggest that it is not small. */
  risk?: number;
  /** That of the setting's best run. */
  info?: Info;
}

/** The recommended setting. */
export interface Best<P = AnyParams> extends Candidate<P> {
  /** The standard deviation of one run's score, near this setting. */
  noise: number;
  /** Up to five other settings that the results cannot tell apart from this one, best first. */
  runnersUp: Candidate<P>[];
  /** Parameters whose value lies at an end of their range, which may then be too narrow. */
  atEdge: { name: string; end: 'low' | 'high' }[];
}

export interface SearchStatus {
  /** The budget's number of trials, or Infinity if it is set in steps or seconds alone. */
  budget: number;
  /** Trials handed out so far. */
  asked: number;
  /** The share of the budget that is used, from 0 to 1. */
  progress: number;
  /** Present when the budget is set in steps. */
  steps?: { spent: number; budget: number };
  /** Present when the budget is set in seconds. */
  seconds?: { spent: number; budget: number };
  /** What this process has seen go wrong without being an error, such as ignored reports. */
  warnings?: string[];
  /** The number of trials in each state, not counting added results. */
  running: number;
  complete: number;
  stopped: number;
  failed: number;
  /** Present once there is one. */
  retracted?: number;
  /** Why `ask()` has nothing more to give, once that is so. */
  ended?: { reason: 'budget' | 'exhausted' | 'target' | 'converged'; message: string };
}

export interface TimeSpent {
  /** How long this trial has run so far. */
  seconds?: number;
}

export interface ReportOptions extends TimeSpent {
  /** The step at which this trial ends by itself. It is never stopped there. */
  lastStep?: number;
  /** @internal With false, the report is recorded but only the budget can stop the trial. */
  mayStop?: boolean;
}

/** A trial, or its id. */
export type TrialRef = number | { readonly id: number };

/** Plain JSON that this and every later version can restore. Its other fields are not for reading. */
export interface SavedSearch {
  readonly stosoo: 'search';
  readonly format: number;
}

/** The ask/tell state machine. It does no I/O and never waits. */
export interface Search<P = AnyParams> {
  /**
   * The next trial, or `undefined` when the budget is handed out or nothing is left to try.
   * Any number of trials may be outstanding.
   */
  ask(): Trial<P> | undefined;
  /** Records a trial's result. NaN or an infinity fails the trial. Repeating a call is harmless. */
  tell(trial: TrialRef, result: Result, options?: TimeSpent): void;
  /** Records that a trial has no result. The search avoids settings that are likely to fail. */
  fail(trial: TrialRef, reason?: unknown, options?: TimeSpent): void;
  /**
   * Records the score after a step, such as an epoch, counted from 1. Returns true when the trial
   * should stop; it has then ended, and needs no `tell`.
   */
  report(trial: TrialRef, step: number, score: number, options?: ReportOptions): boolean;
  /** Takes back a result, or a failure, that was wrong. The search goes on as if it had not had it. */
  retract(trial: TrialRef, reason?: unknown): void;
  /** Has the next `ask` hand out a failed or retracted trial again, with the same id, params and seed. */
  retry(trial: TrialRef): void;
  /** Has a setting handed out before the algorithm's own choices. */
  queue(params: P): void;
  /** Adds a result obtained elsewhere. It costs no budget. */
  add(params: P, result: Result): void;
  /** The recommended setting, or `undefined` before any score. For a single objective. */
  best(): Best<P> | undefined;
  /** The settings that no other beats on every objective, best first by the first objective. */
  front(): Candidate<P>[];
  /** Every trial so far, by id. */
  trials(): TrialRecord<P>[];
  status(): SearchStatus;
  /** All that the search knows, for `JSON.stringify` and `restoreSearch`. */
  save(): SavedSearch;
}
