import { FIRST_STAGE, HALVING, HIGHEST_STAGE } from './stages.js';

/** The share of a score's noise that stays with a run from its start to its end. */
export const LASTING_NOISE = 0.5;
/** Beside `common`'s variance, that of the shared curve's overall slope. */
const SLOPE = 2;
/** Beside `own`'s variance, that of the jitter from one early step to the next. */
const JITTERY = 4;

/** Matérn 3/2, of a distance in length scales. */
function matern(gap: number): number {
  const scaled = Math.sqrt(3) * Math.abs(gap);
  return (1 + scaled) * Math.exp(-scaled);
}

export type StageTerms = readonly [link: number, common: number, own: number];

/**
 * How scores at two stages of training go together. Where k is the covariance of two settings' final
 * scores, that of their scores at two stages is k × link + common, plus `own` within one run.
 * `common` is the curve that all settings share. Between final scores, link is 1 and the others are
 * 0, so that without curves this is the plain model.
 */
export class StageKernel {
  private readonly known = new Map<number, StageTerms>();
  private readonly values: number[];

  /** See `STAGE_PRIORS` for the hyperparameters. */
  constructor(hyperparameters: readonly number[]) {
    this.values = hyperparameters.map(Math.exp);
  }

  between(a: number, b: number): StageTerms {
    const key = a * (HIGHEST_STAGE + 1) + b;
    let terms = this.known.get(key);
    if (!terms) this.known.set(key, (terms = this.termsOf(a, b)));
    return terms;
  }

  /** The correlation, over settings, between scores at a stage and final ones. */
  trustAt(stage: number): number {
    return this.between(stage, 0)[0] / Math.sqrt(this.between(stage, stage)[0]);
  }

  private termsOf(a: number, b: number): StageTerms {
    const [lastingOdds, reach, spread, common, own, lateOdds] = this.values;
    const [lasting, late] = [lastingOdds, lateOdds].map((odds) => odds / (1 + odds));
    // The time left, from 0 to about 1: on the stages' log scale, or in steps where ranks change late.
    const [s, t] = [a, b].map(
      (stage) => (1 - late) * (stage / FIRST_STAGE) + late * (1 - 2 ** (-stage / HALVING)),
    );
    return [
      spread ** (s + t) * (lasting + (1 - lasting) * matern((s - t) / reach)),
      common * (1 - matern(s) - matern(t) + matern(s - t) + SLOPE * s * t),
      own * (Math.min(s, t) + (a === b ? JITTERY * s : 0)),
    ];
  }
}
