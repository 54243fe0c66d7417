import type { Point } from '../../space/cube.js';
import { dot, factorRows, rowStart, solveLower, solveUpper } from './cholesky.js';
import type { Data } from './data.js';
import type { Kernel } from './kernel.js';

export interface Prediction {
  mean: number;
  /** The uncertainty of the true value, without the noise of a run. */
  sd: number;
}

export interface ProcessOptions {
  /** How many times `expect` may be called. */
  room?: number;
  /** How far below the fitted mean a place that is far from all data is taken to be. */
  pessimism?: number;
}

const BATCH = 16;
/** Rounding can push a variance below zero. */
const LEAST_VARIANCE = 1e-12;

/** The posterior of a Gaussian process with a constant mean. */
export class GaussianProcess {
  private n = 0;
  private readonly L: Float64Array;
  /** The points' coordinates, end to end. */
  private readonly coordinates: Float64Array;
  private readonly query: Float64Array;
  private readonly mean: number;
  /** L⁻¹ (targets − mean), which is zero for a point that is only expected. */
  private readonly residual: Float64Array;
  private readonly batch: Float64Array;

  constructor(
    readonly kernel: Kernel,
    private readonly data: Data,
    { room = 0, pessimism = 0 }: ProcessOptions = {},
  ) {
    const capacity = data.points.length + room;
    this.L = new Float64Array(rowStart(capacity));
    this.coordinates = new Float64Array(capacity * kernel.weights.length);
    this.query = new Float64Array(kernel.weights.length);
    this.batch = new Float64Array(BATCH * capacity);
    data.points.forEach((point, i) =>
      this.append(point, kernel.noise * data.noiseShare[i] + data.doubt[i]),
    );
    factorRows(this.L, 0, this.n);

    const { mean, residual } = centred(this.L, data.targets, pessimism);
    this.mean = mean;
    this.residual = new Float64Array(capacity);
    this.residual.set(residual);
  }

  /**
   * Takes in a run whose result is not known yet, by adding one row to the factor. The mean stays
   * as it is, and the uncertainty shrinks as it will once the result is in.
   */
  expect(point: Point, noise: number): void {
    this.append(point, noise);
    factorRows(this.L, this.n - 1, this.n);
  }

  predict(points: readonly Point[]): Prediction[] {
    const { n, batch, residual, kernel } = this;
    const predictions: Prediction[] = [];
    for (let first = 0; first < points.length; first += BATCH) {
      const count = Math.min(BATCH, points.length - first);
      for (let c = 0; c < count; c++) this.fill(points[first + c], batch, c * n);
      solveLower(this.L, n, batch, count);
      for (let at = 0; at < count * n; at += n) {
        const solved = batch.subarray(at, at + n);
        const variance = Math.max(kernel.variance - dot(solved, solved), LEAST_VARIANCE);
        predictions.push({ mean: this.mean + dot(solved, residual), sd: Math.sqrt(variance) });
      }
    }
    return predictions;
  }

  /** The means alone, which cost n rather than n² a point, and next to nothing at the data's own. */
  means(points: readonly Point[]): number[] {
    const { n, batch } = this;
    const alpha = this.residual.slice(0, n);
    solveUpper(this.L, n, alpha);
    const { targets, noiseShare, doubt } = this.data;
    const rows = new Map(this.data.points.map((point, i) => [point, i]));
    const means = [];
    for (const point of points) {
      const i = rows.get(point);
      if (i === undefined) {
        this.fill(point, batch, 0);
        means.push(this.mean + dot(alpha, batch));
      } else {
        means.push(targets[i] - (this.kernel.noise * noiseShare[i] + doubt[i]) * alpha[i]);
      }
    }
    return means;
  }

  /** The posterior covariance of the true values at every two of these points. */
  covariance(points: readonly Point[]): number[][] {
    const { n, kernel } = this;
    const solved = new Float64Array(points.length * n);
    points.forEach((point, c) => this.fill(point, solved, c * n));
    solveLower(this.L, n, solved, points.length);
    const coordinates = Float64Array.from(points.flat());
    const prior = new Float64Array(points.length);
    return points.map((point, a) => {
      kernel.fill(Float64Array.from(point), coordinates, points.length, prior, 0);
      return points.map((_, b) => {
        let covariance = prior[b];
        for (let i = 0; i < n; i++) covariance -= solved[a * n + i] * solved[b * n + i];
        return a === b ? Math.max(covariance, LEAST_VARIANCE) : covariance;
      });
    });
  }

  private append(point: Point, noise: number): void {
    const i = this.n++;
    this.coordinates.set(point, i * point.length);
    this.fill(point, this.L, rowStart(i));
    this.L[rowStart(i) + i] += noise;
  }

  /** Writes a point's covariances with all those of the process. */
  private fill(point: Point, out: Float64Array, at: number): void {
    this.query.set(point);
    this.kernel.fill(this.query, this.coordinates, this.n, out, at);
  }
}

/** The generalized least-squares mean of the targets less `shift`, and L⁻¹ (targets − that mean). */
export function centred(L: Float64Array, targets: Float64Array, shift = 0) {
  const n = targets.length;
  const ones = new Float64Array(n).fill(1);
  const residual = new Float64Array(targets);
  solveLower(L, n, ones);
  solveLower(L, n, residual);
  const mean = dot(ones, residual) / dot(ones, ones) - shift;
  for (let i = 0; i < n; i++) residual[i] -= mean * ones[i];
  return { mean, residual };
}
