import type { AnyParams } from '../space/types.js';
import type { Result } from './types.js';

/**
 * What an algorithm needs in order to pick up after a decision without making it again. It is
 * plain JSON, and only the algorithm that wrote it reads it.
 */
export type Memo = Readonly<Record<string, unknown>>;

export type Curve = readonly { step: number; score: number }[];

/** A run from elsewhere. With neither a result nor a reason, it was stopped where its curve ends. */
export interface PastTrial {
  params: AnyParams;
  result?: Result;
  reason?: string;
  curve?: Curve;
}

/**
 * A search's state follows from its definition and these events alone. Studies store them as
 * JSON, so their shapes are part of the storage format.
 */
export type SearchEvent =
  | { type: 'asked'; id: number; params: AnyParams; seed: number; queued?: true; memo?: Memo }
  | { type: 'reported'; id: number; step: number; score: number; stop?: true }
  | { type: 'told'; id: number; result: Result }
  | { type: 'failed'; id: number; reason: string }
  | { type: 'queued'; params: AnyParams }
  | ({ type: 'added'; id: number; seed: number } & PastTrial)
  | { type: 'exhausted'; message: string; memo?: Memo }
  | { type: 'budgeted'; budget: number };
