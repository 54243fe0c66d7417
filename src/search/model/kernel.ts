import type { Cube, Point } from '../../space/cube.js';

/**
 * The model's hyperparameters, as logarithms: the entries named below, then one length scale for
 * each axis.
 */
export type Hyperparameters = readonly number[];

/** The variance of the smooth part. */
export const SMOOTH = 0;
/** The variance of the rough part. */
export const ROUGH = 1;
/** How many times faster than the smooth part the rough part varies. */
export const RATE = 2;
/** The variance of one run's noise. */
export const NOISE = 3;
export const LENGTHS = 4;

/** What two different values of a choice add to a squared distance, before scaling. */
export const CHOICE_GAP = 0.5;

/**
 * The covariance of the objective at two points: a Matérn 5/2 kernel for its broad shape, plus an
 * exponential one for the ripples that real objectives have. Both see the same scaled distance.
 */
export class Kernel {
  readonly smooth: number;
  readonly rough: number;
  readonly rate: number;
  readonly noise: number;
  /** 5 / length² for each axis. */
  readonly weights: Float64Array;
  private readonly ordered: boolean[];

  constructor(cube: Cube, hyperparameters: Hyperparameters) {
    [this.smooth, this.rough, this.rate, this.noise] = hyperparameters.map(Math.exp);
    this.weights = Float64Array.from(
      cube.axes,
      (_, d) => 5 * Math.exp(-2 * hyperparameters[LENGTHS + d]),
    );
    this.ordered = cube.axes.map((axis) => axis.ordered);
  }

  get variance(): number {
    return this.smooth + this.rough;
  }

  /**
   * Writes the covariances of `point` with the first n of some points to `out`, from `at` on.
   * `columns[d]` holds those points' coordinates along axis d.
   */
  fill(
    point: Point,
    columns: readonly Float64Array[],
    n: number,
    out: Float64Array,
    at: number,
  ): void {
    out.fill(0, at, at + n);
    for (let d = 0; d < columns.length; d++) {
      const column = columns[d];
      const unit = point[d];
      const weight = this.weights[d];
      if (this.ordered[d]) {
        for (let i = 0; i < n; i++) out[at + i] += weight * (column[i] - unit) * (column[i] - unit);
      } else {
        for (let i = 0; i < n; i++) out[at + i] += weight * CHOICE_GAP * Number(column[i] !== unit);
      }
    }
    const { smooth, rough, rate } = this;
    for (let i = at; i < at + n; i++) {
      const s = Math.sqrt(out[i]);
      out[i] = smooth * (1 + s + out[i] / 3) * Math.exp(-s) + rough * Math.exp(-rate * s);
    }
  }
}
