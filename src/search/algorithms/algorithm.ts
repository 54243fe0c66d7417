import type { AnyParams } from '../../space/types.js';
import type { Allowed } from '../allowed.js';
import type { Memo } from '../events.js';
import type { History, Setting } from '../history.js';
import type { Fits } from '../model/fits.js';
import type { Random } from '../random.js';

/** The setting to try next, or a message saying why nothing is left. */
export type Proposal = { params: AnyParams; memo?: Memo } | { message: string; memo?: Memo };

/**
 * Decides what to try. It reads the results from the history, and whatever else it must remember
 * goes into memos, so that replaying a log restores it without deciding anything again.
 */
export interface Algorithm {
  /** Its models' hyperparameters, if it has any, for the stopping rule to share. */
  readonly fits?: Fits;
  /** `seeded` makes this decision's own generator. */
  propose(seeded: () => Random): Proposal;
  /** Takes in the memo of a proposal, whether just made or read from a log. */
  recall?(memo: Memo, setting?: Setting): void;
  /** Whether more trials are expected to gain next to nothing. Only a model can tell. */
  hasConverged?(): boolean;
  /** The algorithm's own pick. Without this method, the best estimate wins. */
  recommend?(): Setting | undefined;
}

/** An entry of the registry. */
export interface AlgorithmKind<Options extends object> {
  /** A check for each option, which throws unless the value is good. */
  options: { [K in keyof Options]-?: (name: string, value: unknown) => unknown };
  required?: (keyof Options)[];
  severalObjectives: boolean;
  create(options: Options, history: History, allowed: Allowed): Algorithm;
}
