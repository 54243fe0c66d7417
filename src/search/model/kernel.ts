import { CHOICE_GAP, type Cube } from '../../space/cube.js';
import { decayOf } from './decay.js';
import { ADDITIVE, LENGTHS, NOISE, RATE, ROUGH, SMOOTH } from './hyperparameters.js';
import type { Hyperparameters } from './hyperparameters.js';
import { StageKernel } from './stage-kernel.js';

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
  readonly weights: Float64Array;
  /** Of use only where the hyperparameters were fitted to curves. */
  readonly stages: StageKernel;
  private readonly ordered: Uint8Array;

  constructor(cube: Cube, hyperparameters: Hyperparameters) {
    const values = hyperparameters.map(Math.exp);
    this.smooth = values[SMOOTH];
    this.additive = values[ADDITIVE];
    this.rough = values[ROUGH];
    this.rate = values[RATE];
    this.noise = values[NOISE];
    this.ownShare = cube.axes.every(({ size }) => size <= COARSE) ? OWN_SHARE : 0;
    this.lengths = values.slice(LENGTHS, LENGTHS + cube.axes.length);
    this.stages = new StageKernel(hyperparameters.slice(LENGTHS + cube.axes.length));
    this.weights = Float64Array.from(this.lengths, (length) => 5 / length ** 2);
    this.ordered = Uint8Array.from(cube.axes, (axis) => Number(axis.ordered));
  }

  get variance(): number {
    return this.smooth + this.additive + this.rough + this.ownShare * this.noise;
  }

  /**
   * Writes the covariances of `point` with the first n of `others` to `out`, from `at` on.
   * `others` holds their coordinates end to end. Most of an ask's time is spent in this loop.
   */
  fill(point: Float64Array, others: Float64Array, n: number, out: Float64Array, at: number): void {
    const { weights, ordered, smooth, rough, rate } = this;
    const perAxis = this.additive / weights.length;
    const own = this.ownShare * this.noise;
    // The engine would look these up again at every use.
    const decay = decayOf;
    const choiceGap = +CHOICE_GAP;
    const additiveRate = +ADDITIVE_RATE;
    const dimensions = weights.length;
    for (let i = 0, next = 0; i < n; i++) {
      let squared = 0;
      // The axes' effects are summed as one fraction, since dividing is slow.
      let numerator = 0;
      let denominator = 1;
      for (let d = 0; d < dimensions; d++) {
        const gap = others[next++] - point[d];
        const share = weights[d] * (ordered[d] ? gap * gap : choiceGap * +(gap !== 0));
        const divisor = 1 + additiveRate * share;
        squared += share;
        numerator = numerator * divisor + denominator;
        denominator *= divisor;
        if (denominator > 1e100) {
          numerator *= 1e-100;
          denominator *= 1e-100;
        }
      }
      const s = Math.sqrt(squared);
      out[at + i] =
        smooth * (1 + s + squared * (1 / 3)) * decay(s) +
        (perAxis * numerator) / denominator +
        rough * decay(rate * s) +
        own * +(squared === 0);
    }
  }
}
