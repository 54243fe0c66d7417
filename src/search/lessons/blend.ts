// This study's results, as a weighted sum of the earlier studies' surfaces plus something of its own:
//
//     scale × target(x) = constant + Σₖ weightₖ × surfaceₖ(x) + own(x) + noise
//
// With normal priors on the weights, that is a Gaussian process (Rasmussen and Williams, 2006, 2.7).
// A few results cannot settle which studies are alike, or how closely, so several guesses at that
// are kept, each counting for as much as it has predicted well.
import type { Point } from '../../space/cube.js';
import { dot, factorRows, rowStart, solveLower } from '../model/cholesky.js';
import type { Kernel } from '../model/kernel.js';
import { logExpectedGain } from '../model/normal.js';
import { topOf } from '../ranking.js';
import type { Surface } from './surface.js';

/** What is known at one setting of this study. */
export interface Sighting {
  point: Point;
  /** Higher is better, with about unit variance over all. */
  target: number;
  /** The share of one run's noise that it carries. */
  noiseShare: number;
  /** Whether it meets the limits, so that a gain has to beat it. */
  feasible: boolean;
}

/** The prior chances that this study is like the mean of the others, like one of them, or like none. */
const LIKE_ALL = 0.35;
const LIKE_ONE = 0.4;
const LIKE_NONE = 0.25;
/** The standard deviation of each weight around a guess. */
const WEIGHT_SD = 0.3;
/** The variance of the study's own part: where it is much alike, somewhat alike, and unlike. */
const OWN_CLOSE = 0.6;
const OWN_LOOSE = 2.5;
const OWN_UNLIKE = 3;
/** The variance of a run's noise, where there is little and where there is much. */
const QUIET = 0.005;
const NOISY = 0.08;
/** Wide enough to say nothing. */
const CONSTANT_VARIANCE = 25;
/** Predictions come from so many of the likeliest guesses. */
const MOST_GUESSES = 6;

interface Guess {
  /** The prior mean of the weights. */
  weights: Float64Array;
  own: number;
  noise: number;
  chance: number;
}

/** A point, with each surface's height there and its kernel with each known point. */
interface Place {
  heights: Float64Array;
  near: Float64Array;
}

export class Blend {
  /** The chance, given the results, that the earlier studies say something about this one. */
  readonly trust: number;
  private readonly coordinates: Float64Array;
  private readonly known: Place[];
  private readonly posteriors: { posterior: Posterior; share: number }[];

  /**
   * `pending` are the places of running trials, where nothing is left to gain. Of lessons that are
   * `refuted` nothing is assumed, but the results can still give them a weight, even a negative one.
   */
  constructor(
    private readonly surfaces: readonly Surface[],
    private readonly kernel: Kernel,
    sightings: readonly Sighting[],
    pending: readonly Point[],
    refuted: boolean,
  ) {
    const points = [...sightings.map(({ point }) => point), ...pending];
    this.coordinates = Float64Array.from(points.flat());
    this.known = this.placesOf(points);
    const guesses = guessesFor(surfaces.length).filter((guess) => !refuted || !isAlike(guess));
    const all = guesses.map(
      (guess) => new Posterior(guess, kernel.variance, this.known, sightings),
    );
    const most = Math.max(...all.map(({ logChance }) => logChance));
    const chanceOf = ({ logChance }: Posterior) => Math.exp(logChance - most);
    const sum = (some: Posterior[]) => some.reduce((total, it) => total + chanceOf(it), 0);
    this.trust = sum(all.filter(({ guess }) => isAlike(guess))) / sum(all);
    this.posteriors = topOf(all, MOST_GUESSES, chanceOf).map((posterior) => ({
      posterior,
      share: chanceOf(posterior) / sum(all),
    }));
  }

  /** The log of what a trial at each point is expected to gain. With nothing tried, its height. */
  logGains(points: readonly Point[]): number[] {
    return this.placesOf(points).map((place) => {
      const { heights } = place;
      if (this.known.length === 0) return heights.reduce((sum, it) => sum + it) / heights.length;
      let gain = Number.MIN_VALUE;
      for (const { posterior, share } of this.posteriors) gain += share * posterior.gainAt(place);
      return Math.log(gain);
    });
  }

  private placesOf(points: readonly Point[]): Place[] {
    const n = this.coordinates.length / this.kernel.lengths.length;
    const heights = this.surfaces.map((surface) => surface.at(points));
    return points.map((point, i) => {
      const near = new Float64Array(n);
      this.kernel.fill(Float64Array.from(point), this.coordinates, n, near, 0);
      return { heights: Float64Array.from(heights, (each) => each[i]), near };
    });
  }
}

const isAlike = ({ weights }: Guess) => weights.some(Boolean);

function guessesFor(count: number): Guess[] {
  const none = new Float64Array(count);
  const mean = none.map(() => 1 / count);
  const likenesses =
    count === 1
      ? [{ weights: mean, chance: LIKE_ALL + LIKE_ONE }]
      : [
          { weights: mean, chance: LIKE_ALL },
          ...Array.from(none, (_, k) => ({ weights: none.with(k, 1), chance: LIKE_ONE / count })),
        ];
  return [
    ...likenesses.flatMap(({ weights, chance }) =>
      [OWN_CLOSE, OWN_LOOSE].map((own) => ({ weights, own, chance: chance / 2 })),
    ),
    { weights: none, own: OWN_UNLIKE, chance: LIKE_NONE },
  ].flatMap((guess) => [QUIET, NOISY].map((noise) => ({ ...guess, noise })));
}

/** The Gaussian process of one guess. */
class Posterior {
  /** The log of the guess's chance given the results, but for a constant. */
  readonly logChance: number;
  private readonly L: Float64Array;
  /** L⁻¹ (scaled targets − prior mean), which is zero for a trial that is still running. */
  private readonly residual: Float64Array;
  private readonly work: Float64Array;
  private readonly best: number;

  constructor(
    readonly guess: Guess,
    private readonly variance: number,
    private readonly known: readonly Place[],
    sightings: readonly Sighting[],
  ) {
    const L = (this.L = new Float64Array(rowStart(known.length)));
    known.forEach(({ heights, near }, i) => {
      for (let j = 0; j <= i; j++) {
        L[rowStart(i) + j] = this.covariance(heights, known[j].heights, near[j]);
      }
      L[rowStart(i) + i] += guess.noise * (sightings[i]?.noiseShare ?? 1);
    });
    factorRows(L, 0, known.length);

    const n = sightings.length;
    const targets = Float64Array.from(sightings, ({ target }) => target);
    const expected = targets.map((_, i) => dot(known[i].heights, guess.weights));
    solveLower(L, n, targets);
    solveLower(L, n, expected);
    // The most probable scale, under a prior that is worth one result and peaks at 1.
    const [a, b] = [dot(targets, targets) + 1, dot(targets, expected)];
    const degrees = Math.max(1, n);
    const scale = (b + Math.sqrt(b * b + 4 * a * degrees)) / (2 * a);
    this.residual = new Float64Array(known.length);
    this.residual.set(targets.map((target, i) => scale * target - expected[i]));

    let logLikelihood =
      degrees * Math.log(scale) - (dot(this.residual, this.residual) + scale ** 2) / 2;
    for (let i = 0; i < n; i++) logLikelihood -= Math.log(L[rowStart(i) + i]);
    this.logChance = Math.log(guess.chance) + logLikelihood;
    this.work = new Float64Array(known.length);
    const means = known.map((place) => this.predict(place).mean);
    const toBeat = means.filter((_, i) => i >= n || sightings[i].feasible);
    this.best = Math.max(Math.min(...means), ...toBeat);
  }

  /** As in the search's own b-value, a run tells little where noise dwarfs what is left to know. */
  gainAt(place: Place): number {
    const { mean, sd } = this.predict(place);
    const { noise } = this.guess;
    return (
      Math.exp(logExpectedGain(mean - this.best, sd)) * (1 - Math.sqrt(noise / (noise + sd * sd)))
    );
  }

  private predict({ heights, near }: Place) {
    const { known, work } = this;
    for (let j = 0; j < known.length; j++) {
      work[j] = this.covariance(heights, known[j].heights, near[j]);
    }
    solveLower(this.L, known.length, work);
    const variance = this.covariance(heights, heights, this.variance) - dot(work, work);
    return {
      mean: dot(heights, this.guess.weights) + dot(work, this.residual),
      sd: Math.sqrt(Math.max(variance, 1e-9)),
    };
  }

  private covariance(a: Float64Array, b: Float64Array, kernel: number): number {
    const own = (this.guess.own * kernel) / this.variance;
    return CONSTANT_VARIANCE + WEIGHT_SD ** 2 * dot(a, b) + own;
  }
}
