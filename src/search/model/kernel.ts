import { CHOICE_GAP, type Cube, type Point } from '../../space/cube.js';
import { decayOf } from './decay.js';
import { ADDITIVE, LENGTHS, NOISE, RATE, ROUGH, SMOOTH } from './hyperparameters.js';
import type { Hyperparameters } from './hyperparameters.js';

/** Gives the additive part about the reach of the smooth one. */
export const ADDITIVE_RATE = 0.3;
/**
 * On a coarse grid, a setting also differs from its neighbours in ways of its own, with this share
 * of the noise's variance. So a good run there is worth confirming.
 */
const OWN_SHARE = 0.15;
const COARSE = 32;

/**
 * The covariance of the objective at two points, in three parts that share their length scales:
 * Matérn 5/2 for the broad shape, a Cauchy kernel on each axis for effects that hold whatever the
 * other parameters are, and an exponential kernel for the ripples that real objectives have.
 */
export class Kernel {
  readonly smooth: number;
  readonly additive: number;
  readonly rough: number;
  readonly rate: number;
  readonly noise: number;
  readonly ownShare: number;
  readonly lengths: number[];
  /** 5 / length² for each axis. */
  readonly weights: number[];
  private readonly ordered: boolean[];
  private effects = new Float64Array(0);

  constructor(cube: Cube, hyperparameters: Hyperparameters) {
    const values = hyperparameters.map(Math.exp);
    this.smooth = values[SMOOTH];
    this.additive = values[ADDITIVE];
    this.rough = values[ROUGH];
    this.rate = values[RATE];
    this.noise = values[NOISE];
    this.ownShare = cube.axes.every(({ size }) => size <= COARSE) ? OWN_SHARE : 0;
    this.lengths = values.slice(LENGTHS);
    this.weights = this.lengths.map((length) => 5 / length ** 2);
    this.ordered = cube.axes.map((axis) => axis.ordered);
  }

  get variance(): number {
    return this.smooth + this.additive + this.rough + this.ownShare * this.noise;
  }

  /**
   * Writes the covariances of `point` with the first n of some points to `out`, from `at` on.
   * `columns[d]` holds those points' coordinates along axis d.
   */
  fill(point: Point, columns: readonly Float64Array[], n: number, out: Float64Array, at: number) {
    if (this.effects.length < n) this.effects = new Float64Array(columns[0].length);
    const { effects, smooth, rough, rate } = this;
    effects.fill(0, 0, n);
    out.fill(0, at, at + n);
    for (let d = 0; d < columns.length; d++) {
      const column = columns[d];
      const unit = point[d];
      const weight = this.weights[d];
      if (this.ordered[d]) {
        for (let i = 0; i < n; i++) {
          const squared = weight * (column[i] - unit) * (column[i] - unit);
          out[at + i] += squared;
          effects[i] += 1 / (1 + ADDITIVE_RATE * squared);
        }
      } else {
        const squared = weight * CHOICE_GAP;
        const loss = 1 - 1 / (1 + ADDITIVE_RATE * squared);
        for (let i = 0; i < n; i++) {
          const differs = Number(column[i] !== unit);
          out[at + i] += squared * differs;
          effects[i] += 1 - loss * differs;
        }
      }
    }
    const own = this.ownShare * this.noise;
    const perAxis = this.additive / columns.length;
    for (let i = 0; i < n; i++) {
      const squared = out[at + i];
      const s = Math.sqrt(squared);
      out[at + i] =
        smooth * (1 + s + squared / 3) * decayOf(s) +
        perAxis * effects[i] +
        (squared === 0 ? own : 0) +
        rough * decayOf(rate * s);
    }
  }
}
