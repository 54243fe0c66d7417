import type { Definition } from '../search/definition.js';
import type { SearchEvent } from '../search/events.js';
import type { Value } from '../space/types.js';
import type { Sources } from './sources.js';

/** What a tuner needs to stay the same for scores to be comparable, such as its metric's name. */
export type TunerSettings = Readonly<Record<string, Value | readonly Value[] | undefined>>;

/** What a tuner has found out and must remember, such as the unit of a score. */
export type Notes = Readonly<Record<string, Value>>;

/** What is fixed when a study is created. */
export interface Header {
  definition: Definition;
  settings?: TunerSettings;
  /** Seconds after which a detached trial is handed out again, unless its `ask` says otherwise. */
  lease?: number;
}

/** The events that a study adds to its search's. Their shapes are part of the storage format. */
export type StudyEvent =
  | ({ type: 'created' } & Header)
  /** The entry's writer runs the trial. A detached one outlives it, for `lease` seconds if given. */
  | { type: 'taken'; id: number; worker: string; detached?: true; lease?: number }
  /** Nobody runs the trial any more: it was interrupted, or its process was `lost`. */
  | { type: 'released'; id: number; lost?: true }
  /** Digests of the `tryFirst` and `knownResults` items that have been applied. */
  | { type: 'warmed'; digests: string[] }
  /** These replace earlier notes of the same keys. */
  | { type: 'noted'; notes: Notes }
  /** The scores that follow come from these. */
  | { type: 'sourced'; sources: Sources }
  /** A run gave up, and the entries from position `from` on hold nothing but its failures. */
  | { type: 'halted'; from: number }
  /** The entries from position `from` up to this one no longer count. */
  | { type: 'voided'; from: number };

/** One transaction, stored as one line of JSON. */
export interface Entry {
  /** The storage's clock, in ms since 1970. */
  at: number;
  /** The holder that wrote it. */
  by: string;
  events: (SearchEvent | StudyEvent)[];
}
