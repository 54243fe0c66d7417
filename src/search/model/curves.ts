import type { Curve } from '../events.js';
import type { Entry, History, Setting } from '../history.js';
import { FIRST_STAGE, HALVING, stageOf } from './stages.js';
import { finite } from './warp.js';

/** What a curve showed before its end. Higher is better. */
export interface Glimpse {
  stage: number;
  reward: number;
}

/** A glimpse averages the reports back to this share of its step, which damps their noise. */
const WINDOW = 0.8;
/** How many stages lie between two glimpses of one curve. */
const APART = 6;
/** A few glimpses show a curve's level and slope. Every further one makes the model slower. */
const MOST_GLIMPSES = 3;
/** So many complete curves show how curves end, and so many stopped ones are seen with their slopes. */
const MOST_WHOLE = 6;
const MOST_SLOPED = 12;

/** The learning curves of some settings, read as forecasts of the final score. */
export class Curves {
  /** For each setting, its first complete run or else its last stopped one. */
  private readonly whole: Entry[];
  private readonly stopped: Entry[];
  private readonly sign: number;
  /** Whether the final score is the best step's, rather than the last one's. */
  private readonly keepsBest: boolean;
  /** How much better final scores are than their curves said, where the two measure different things. */
  private readonly offset: number;
  private readonly longest: number;

  constructor({ sign }: History, settings: readonly Setting[]) {
    this.sign = sign;
    this.whole = settings.flatMap(
      ({ trials }) => trials.find(({ state, curve }) => state === 'complete' && curve) ?? [],
    );
    this.stopped = settings.flatMap(
      ({ trials, complete }) =>
        (complete ? [] : trials.findLast(({ state }) => state === 'stopped')) ?? [],
    );
    this.longest = Math.max(0, ...this.whole.map(({ curve }) => curve!.at(-1)!.step));

    const shown = this.shown();
    const gaps = (read: (curve: Curve) => number) =>
      shown.map(({ curve, score }) => sign * score! - read(curve!));
    const fromLast = gaps((curve) => sign * curve.at(-1)!.score);
    const fromBest = fromLast.some(Boolean) ? gaps((curve) => this.bestOf(curve)) : fromLast;
    const size = (list: number[]) => list.reduce((sum, gap) => sum + Math.abs(gap), 0);
    // Scores that a program prints are rounded, so they need not match exactly.
    this.keepsBest = size(fromBest) < size(fromLast) / 10;
    const offset = (this.keepsBest ? fromBest : fromLast).sort((a, b) => a - b)[shown.length >> 1];
    this.offset = Number.isFinite(offset) ? offset : 0;
  }

  /** Whether any run has shown how a curve ends. */
  get hasEnds(): boolean {
    return this.whole.length > 0;
  }

  /** Where a trial ends by itself, or 0 if nothing tells. */
  lastStepOf({ lastStep, curve, state }: Entry): number {
    return lastStep ?? (state === 'complete' ? curve!.at(-1)!.step : this.longest);
  }

  /** What a model should see of the ended trials' curves. */
  evidence(): (Glimpse & { trial: Entry })[] {
    const of = (trial: Entry, share: number, count: number) => {
      const lastStep = this.lastStepOf(trial);
      const glimpses = this.glimpses(trial.curve!, lastStep, Math.round(share * lastStep), count);
      return glimpses.map((glimpse) => ({ ...glimpse, trial }));
    };
    const firstSloped = this.stopped.length - MOST_SLOPED;
    return [
      ...this.shown().flatMap((trial) => of(trial, 1 / 2, Infinity)),
      ...this.stopped.flatMap((trial, i) => of(trial, 1, i < firstSloped ? 1 : MOST_GLIMPSES)),
    ];
  }

  /** Glimpses of a curve from the step `from` back, the latest first. */
  glimpses(curve: Curve, lastStep: number, from: number, count = MOST_GLIMPSES): Glimpse[] {
    const glimpses: Glimpse[] = [];
    for (let i = indexAt(curve, from); i >= 0 && lastStep > 0 && glimpses.length < count;) {
      const { step } = curve[i];
      const stage = stageOf(step, lastStep);
      if (glimpses.length > 0 && stage > FIRST_STAGE + 1) break;
      glimpses.push({ stage, reward: finite(this.rewardAt(curve, i) + this.offset) });
      i = Math.min(i - 1, indexAt(curve, Math.round(step / 2 ** (APART / HALVING))));
    }
    return glimpses;
  }

  /** An even spread of the complete runs, with the newest among them. */
  private shown(): Entry[] {
    const { whole } = this;
    const every = Math.max(1, whole.length / MOST_WHOLE);
    return whole.filter((_, i) => (whole.length - 1 - i) % every < 1);
  }

  private rewardAt(curve: Curve, i: number): number {
    if (this.keepsBest) return this.bestOf(curve, i);
    let [mean, count] = [0, 0];
    for (let j = i; j === i || curve[j]?.step > WINDOW * curve[i].step; j--)
      mean += curve[j].score / ++count - mean / count;
    return this.sign * mean;
  }

  private bestOf(curve: Curve, last = curve.length - 1): number {
    let best = -Infinity;
    for (let i = 0; i <= last; i++) best = Math.max(best, this.sign * curve[i].score);
    return best;
  }
}

/** A curve's end is its last third, up to so many reports. */
const END_REPORTS = 12;

/** The standard deviation of a curve's end around its own trend, from second differences. */
export function jitterOf(curve: Curve): number {
  const end = curve.slice(-Math.min(END_REPORTS, Math.ceil(curve.length / 3)));
  const bends = end.slice(2).map(({ score }, i) => score - 2 * end[i + 1].score + end[i].score);
  return bends.length > 1 ? Math.hypot(...bends) / Math.sqrt(6 * bends.length) : 0;
}

/** The index of the last report at or before a step, or −1. */
function indexAt(curve: Curve, step: number): number {
  let [low, high] = [-1, curve.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (curve[middle].step <= step) low = middle;
    else high = middle - 1;
  }
  return low;
}
