import type { Mention } from './mentions.js';
import type { Quantity } from './quantity.js';
import type { Transcript } from './transcript.js';

/** What a trial gave for one metric. */
export interface Found {
  last: Quantity;
  /** Those of its steps. */
  values: readonly Quantity[];
  /** The line that gave the last value. */
  line?: string;
  /** See `Tally`. */
  rivals?: Mention[];
  doubts?: Mention[];
}

/** What a trial printed, or wrote to its result file. */
export interface Reading {
  /** The wanted metrics that were there. */
  metrics: ReadonlyMap<string, Found>;
  /** The names of all that were. */
  names: () => string[];
  /** A result file's fields that are not numbers. */
  info?: Record<string, unknown>;
}

export function readingOf({ tallies }: Transcript, names: () => string[]): Reading {
  const metrics = new Map<string, Found>();
  for (const [name, tally] of tallies) {
    const { quantity: last, line } = tally.last() ?? {};
    if (!last) continue;
    metrics.set(name, {
      last,
      line,
      values: tally.values(),
      rivals: tally.rivals() ?? tally.meter(),
      doubts: tally.doubts(),
    });
  }
  return { metrics, names };
}
