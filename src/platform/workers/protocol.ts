import { InputError, messageOf } from '../../input/errors.js';
import type { ReportOptions, Trial } from '../../search/types.js';
import { BadSetting, SetupError } from '../../study/run/errors.js';
import type { TuneResult } from '../../study/types.js';

/** Holds the parent's process id, so that a worker's own children do not take it for theirs. */
export const PARENT_VARIABLE = 'STOSOO_WORKER_OF';

/** A worker writes this to both its outputs on reaching its call. What came before is a repeat. */
export const START_MARK = '\0stosoo worker started\0';

/** The errors that keep their class between processes, subclasses first. */
const KINDS = { setup: SetupError, input: InputError, setting: BadSetting };

/** An error in the form in which it crosses between processes. */
export interface Thrown {
  name: string;
  message: string;
  stack?: string;
  kind?: keyof typeof KINDS;
}

export type CallOutcome = { result: TuneResult } | { thrown: Thrown };

export type ToWorker =
  /** Which call to serve, and the serialized outcome of each that had ended before it. */
  | { type: 'brief'; target: string; earlier: Map<string, Uint8Array> }
  | { type: 'run'; trial: Trial; worker: number }
  | { type: 'answer'; stop: boolean }
  | { type: 'abort' }
  | { type: 'exit' };

export type FromWorker =
  | { type: 'hello' }
  | { type: 'ready' }
  | { type: 'report'; step: number; score: number; options?: ReportOptions }
  | { type: 'message'; value: unknown }
  | { type: 'returned'; result: unknown; watched: boolean }
  | { type: 'threw'; thrown: Thrown };

/** Our messages are wrapped, since the user's code may use the same channel. */
export interface Envelope<Message> {
  stosoo?: Message;
}

export function pack(error: unknown): Thrown {
  const { name = 'Error', stack = undefined } = error instanceof Error ? error : {};
  const kinds = Object.keys(KINDS) as (keyof typeof KINDS)[];
  const kind = kinds.find((key) => error instanceof KINDS[key]);
  return { name, message: messageOf(error), stack, kind };
}

export function unpack({ name, message, stack, kind }: Thrown): Error {
  const Kind = kind ? KINDS[kind] : Error;
  return Object.assign(new Kind(message), { name, stack });
}
