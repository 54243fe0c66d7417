import type { Definition } from '../../search/definition.js';
import type { History } from '../../search/history.js';
import type { Direction } from '../../search/types.js';

/** The part of a metric's values that is worth telling apart. Values past `worst` have diverged. */
export interface ValueRange {
  best: number;
  worst: number;
  /** Whether the values span so many multiples that they read better on a log axis. */
  log: boolean;
}

/** A value has diverged if it is this many times as far from the best as the one before it. */
const CLIFF = { linear: 10, log: 2.5 };
/** So has one that is this many times as far as the worse quartile. */
const FENCE = 5;
const LOG_RATIO = 20;

/** The range of some values, less those that diverged. The better half always stays. */
export function rangeOf(values: readonly number[], direction: Direction): ValueRange {
  const sign = direction === 'minimize' ? 1 : -1;
  const sorted = values.toSorted((a, b) => sign * (a - b));
  const [best = 0] = sorted;
  const gaps = sorted.map((value) => Math.abs(value - best));
  const worst = sorted[lastSound(gaps, CLIFF.linear)] ?? best;
  if (best <= 0 || worst / best < LOG_RATIO) return { best, worst, log: false };
  const ratios = sorted.map((value) => Math.log(value / best));
  return { best, worst: sorted[lastSound(ratios, CLIFF.log)], log: true };
}

/** The index of the last of these increasing distances from the best that has not diverged. */
function lastSound(gaps: readonly number[], cliff: number): number {
  const fence = FENCE * gaps[Math.floor(0.75 * (gaps.length - 1))] || Infinity;
  let last = gaps.length >> 1;
  const isSound = (gap: number) => gap <= fence && (gaps[last] === 0 || gap <= cliff * gaps[last]);
  while (last + 1 < gaps.length && isSound(gaps[last + 1])) last++;
  return last;
}

/** The value, or the end of the range that it lies beyond. */
export function within({ best, worst }: ValueRange, value: number): number {
  return Math.min(Math.max(best, worst), Math.max(Math.min(best, worst), value));
}

/** A metric that is no objective is better low, unless its only limit is from below. */
export function directionOf({ objectives, limits }: Definition, metric: string): Direction {
  const { min, max } = limits[metric] ?? {};
  const byLimit = min !== undefined && max === undefined ? 'maximize' : 'minimize';
  return objectives.find(({ name }) => name === metric)?.direction ?? byLimit;
}

export function metricRange(history: History, metric: string): ValueRange {
  const values = history.trials.flatMap((trial) =>
    trial.state === 'complete' ? history.valueOf(trial, metric) : [],
  );
  return rangeOf(values, directionOf(history.definition, metric));
}
