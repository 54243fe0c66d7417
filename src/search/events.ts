import type { AnyParams, AnySpace } from '../space/types.js';
import type { AlgorithmSpec } from './algorithms/options.js';
import type {
  Budget,
  Direction,
  EarlyStopping,
  Info,
  Limit,
  Result,
  Scores,
  Until,
} from './types.js';

/** A search's options, checked and with their defaults filled in. It is plain JSON, and studies store it. */
export interface Definition {
  space: AnySpace;
  /** A plain `direction` is one objective named 'score'. */
  objectives: { name: string; direction: Direction }[];
  limits: Record<string, Limit>;
  /** The budget at the start; `budgeted` events change it. */
  budget: Budget;
  /** As at the start; `aimed` events change it. */
  until?: Until;
  seed: number;
  algorithm: AlgorithmSpec;
  noise: 'auto' | 'none';
  /** With a `reduction`, it is successive halving, and has a `grace` too. */
  earlyStopping: EarlyStopping | false;
  /** Whether there is a `constraint`, which is code and cannot be stored. */
  constrained: boolean;
}

/**
 * What an algorithm needs in order to pick up after a decision without making it again. It is
 * plain JSON, and only the algorithm that wrote it reads it.
 */
export type Memo = Readonly<Record<string, unknown>>;

export type Curve = readonly { step: number; score: number }[];

export interface Report {
  step: number;
  score: number;
  /** Left out while it stays the same. */
  lastStep?: number;
  seconds?: number;
}

/** A run from elsewhere. With neither a result nor a reason, it was stopped where its curve ends. */
export interface PastTrial<R = Result> {
  params: AnyParams;
  result?: R;
  reason?: string;
  curve?: Curve;
  lastStep?: number;
  info?: Info;
  /** It was taken back there, for its `reason`. */
  retracted?: true;
  seconds?: number;
}

/** What one earlier study showed, in this search's own cube and free of its scores' scale. */
export interface Lesson {
  name?: string;
  /** How many results it rests on. */
  trials: number;
  /** The axes that the earlier study varied too. */
  axes: number[];
  /** Places along those axes, best first. They can lie outside the cube. */
  points: number[][];
  /** How well each did: higher is better, with a mean of 0 and a variance of 1. */
  targets: number[];
}

/**
 * A search's state follows from its definition and these events alone. Studies store them as
 * JSON, so their shapes are part of the storage format.
 */
export type SearchEvent =
  | { type: 'asked'; id: number; params: AnyParams; seed: number; queued?: true; memo?: Memo }
  | ({ type: 'reported'; id: number; stop?: true; memo?: Memo } & Report)
  | { type: 'told'; id: number; result: Scores; seconds?: number }
  | { type: 'failed'; id: number; reason: string; seconds?: number }
  | { type: 'annotated'; id: number; info: Info }
  | { type: 'retracted'; id: number; reason: string }
  /** The trial runs afresh, once it has been `reasked`. */
  | { type: 'retried'; id: number }
  | { type: 'reasked'; id: number }
  /** Whether the constraint rules out the trial's setting. Until it is said, it does not. */
  | { type: 'barred'; id: number; barred: boolean }
  | { type: 'learned'; lessons: Lesson[] }
  | { type: 'queued'; params: AnyParams }
  | ({ type: 'added'; id: number; seed: number } & Omit<PastTrial<Scores>, 'info' | 'retracted'>)
  | { type: 'exhausted'; reason?: 'target' | 'converged'; message: string; memo?: Memo }
  | { type: 'budgeted'; budget: Budget }
  | { type: 'aimed'; until?: Until };
