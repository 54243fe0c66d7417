import type { Point } from '../../space/cube.js';
import { dot, factorRows, invert, rowStart, solveLower, solveUpper } from './cholesky.js';
import { JITTER, type Data } from './data.js';
import type { Kernel } from './kernel.js';
import { LASTING_NOISE } from './stage-kernel.js';

export interface Prediction {
  mean: number;
  /** The uncertainty of the true value, without the noise of a run. */
  sd: number;
}

/** A setting's final score, before and after a run of it has shown some of its curve. */
export interface Forecast {
  before: Prediction;
  after: Prediction;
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
  private readonly stages: Uint8Array;
  /** How each row goes with a final score at its own point. Without curves, all would be 1. */
  private readonly links?: Float64Array;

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
    this.stages = new Uint8Array(capacity);
    this.stages.set(data.stages);
    if (data.stages.some(Boolean))
      this.links = Float64Array.from(this.stages, (stage) => kernel.stages.between(0, stage)[0]);
    data.points.forEach((point, i) =>
      this.append(point, kernel.noise * data.noiseShare[i] + JITTER),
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
    const { targets, noiseShare } = this.data;
    const rows = new Map(this.links ? [] : this.data.points.map((point, i) => [point, i]));
    const means = [];
    for (const point of points) {
      const i = rows.get(point);
      if (i === undefined) {
        this.fill(point, batch, 0);
        means.push(this.mean + dot(alpha, batch));
      } else {
        means.push(targets[i] - (this.kernel.noise * noiseShare[i] + JITTER) * alpha[i]);
      }
    }
    return means;
  }

  /** Each target's mean given the others alone: Rasmussen and Williams (2006), equation 5.12. */
  leftOut(): number[] {
    const { n, L } = this;
    const alpha = this.residual.slice(0, n);
    solveUpper(L, n, alpha);
    const inverse = new Float64Array(rowStart(n));
    invert(L, n, inverse, new Float64Array(n * n));
    return Array.from(
      this.data.targets,
      (target, i) => target - alpha[i] / inverse[rowStart(i) + i],
    );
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

  /** Conditions on a new run at a point, which has shown these targets at these stages. */
  forecast(point: Point, stages: number[], targets: number[]): Forecast {
    const { n, kernel } = this;
    const all = [...stages, 0];
    const solved = new Float64Array(all.length * n);
    all.forEach((stage, c) => this.fill(point, solved, c * n, stage));
    solveLower(this.L, n, solved, all.length);
    const rows = all.map((_, c) => solved.subarray(c * n, (c + 1) * n));
    const means = rows.map((row) => this.mean + dot(row, this.residual));

    const last = stages.length;
    const L = new Float64Array(rowStart(all.length));
    all.forEach((a, i) =>
      all.slice(0, i + 1).forEach((b, j) => {
        const [link, common, own] = kernel.stages.between(a, b);
        const noise = i === last ? 0 : kernel.noise * (i === j ? 1 : LASTING_NOISE);
        L[rowStart(i) + j] = kernel.variance * link + common + own + noise - dot(rows[i], rows[j]);
      }),
    );
    const sdOf = (variance: number) => Math.sqrt(Math.max(variance, LEAST_VARIANCE));
    const before = { mean: means[last], sd: sdOf(L.at(-1)!) };
    factorRows(L, 0, all.length);
    const surprises = Float64Array.from(targets, (target, i) => target - means[i]);
    solveLower(L, last, surprises);
    const mean = before.mean + dot(surprises, L.subarray(rowStart(last)));
    return { before, after: { mean, sd: sdOf(L.at(-1)! ** 2 || 0) } };
  }

  private append(point: Point, noise: number): void {
    const { L, kernel, stages } = this;
    const { points, noiseShare } = this.data;
    const i = this.n++;
    const at = rowStart(i);
    this.coordinates.set(point, i * point.length);
    this.fill(point, L, at, stages[i]);
    L[at + i] += noise;
    if (stages[i] === 0) return;
    for (let j = 0; j <= i; j++) {
      if (points[j] !== point) continue;
      L[at + j] += kernel.stages.between(stages[i], stages[j])[2];
      if (j < i) L[at + j] += LASTING_NOISE * kernel.noise * noiseShare[j];
    }
  }

  /** Writes the covariances of a point's score at a stage with all those of the process. */
  private fill(point: Point, out: Float64Array, at: number, stage = 0): void {
    const { kernel, links, n, stages } = this;
    this.query.set(point);
    kernel.fill(this.query, this.coordinates, n, out, at);
    if (!links) return;
    if (stage === 0) for (let i = 0; i < n; i++) out[at + i] *= links[i];
    else {
      for (let i = 0; i < n; i++) {
        const terms = kernel.stages.between(stage, stages[i]);
        out[at + i] = out[at + i] * terms[0] + terms[1];
      }
    }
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
