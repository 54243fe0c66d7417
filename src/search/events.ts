import type { AnyParams, Space } from '../space/types.js';
import type { AlgorithmSpec } from './algorithms/options.js';
import type { Budget, Direction, EarlyStopping, Limit, Result } from './types.js';

/** A search's options, checked and with their defaults filled in. It is plain JSON, and studies store it. */
export interface Definition {
  space: Space;
  /** A plain `direction` is one objective named 'score'. */
  objectives: { name: string; direction: Direction }[];
  limits: Record<string, Limit>;
  /** The budget at the start; `budgeted` events change it. */
  budget: Budget;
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
export interface PastTrial {
  params: AnyParams;
  result?: Result;
  reason?: string;
  curve?: Curve;
  seconds?: number;
}

/**
 * A search's state follows from its definition and these events alone. Studies store them as
 * JSON, so their shapes are part of the storage format.
 */
export type SearchEvent =
  | { type: 'asked'; id: number; params: AnyParams; seed: number; queued?: true; memo?: Memo }
  | ({ type: 'reported'; id: number; stop?: true; memo?: Memo } & Report)
  | { type: 'told'; id: number; result: Result; seconds?: number }
  | { type: 'failed'; id: number; reason: string; seconds?: number }
  | { type: 'queued'; params: AnyParams }
  | ({ type: 'added'; id: number; seed: number } & PastTrial)
  | { type: 'exhausted'; message: string; memo?: Memo }
  | { type: 'budgeted'; budget: Budget };
