import type { Cube } from '../../space/cube.js';
import { dot, factorRows, invert, rowStart, solveLower, solveUpper } from './cholesky.js';
import type { Data } from './gaussian-process.js';
import {
  CHOICE_GAP,
  Kernel,
  LENGTHS,
  NOISE,
  RATE,
  ROUGH,
  SMOOTH,
  type Hyperparameters,
} from './kernel.js';
import { minimize, type Differentiable } from './lbfgs.js';

/** A normal prior on each hyperparameter's logarithm, for targets of unit variance. */
export function priorOf(cube: Cube): { mean: number[]; sd: number[] } {
  const length = Math.log(0.35 * Math.sqrt(cube.axes.length));
  return {
    mean: [0, Math.log(0.02), Math.log(4), Math.log(0.01), ...cube.axes.map(() => length)],
    sd: [1, 1.5, 1, 2, ...cube.axes.map(() => 1)],
  };
}

/** The most probable hyperparameters that so many evaluations find from `start`. */
export function fit(
  cube: Cube,
  data: Data,
  start: Hyperparameters,
  evaluations: number,
): Hyperparameters {
  return minimize(negativeLogPosterior(cube, data), start, evaluations).x;
}

/** Rasmussen and Williams (2006), equations 5.8 and 5.9, with the constant mean fitted and priors added. */
export function negativeLogPosterior(cube: Cube, data: Data): Differentiable {
  const n = data.points.length;
  const size = rowStart(n);
  const prior = priorOf(cube);
  const gaps = squaredGaps(cube, data);
  const [L, W, distance, decay, ripple] = Array.from({ length: 5 }, () => new Float64Array(size));
  const work = new Float64Array(n * n);

  return (theta, gradient) => {
    const { smooth, rough, rate, noise, weights } = new Kernel(cube, theta);
    distance.fill(0);
    gaps.forEach((gap, d) => {
      const weight = weights[d];
      for (let p = 0; p < size; p++) distance[p] += weight * gap[p];
    });
    for (let p = 0; p < size; p++) {
      const s = (distance[p] = Math.sqrt(distance[p]));
      decay[p] = smooth * Math.exp(-s);
      ripple[p] = rough * Math.exp(-rate * s);
      L[p] = (1 + s + (s * s) / 3) * decay[p] + ripple[p];
    }
    for (let i = 0; i < n; i++) L[rowStart(i) + i] += noise * data.noiseShare[i] + data.doubt[i];
    factorRows(L, 0, n);

    const alpha = centred(L, data.targets).residual;
    let value = dot(alpha, alpha) / 2;
    for (let i = 0; i < n; i++) value += Math.log(L[rowStart(i) + i]);
    solveUpper(L, n, alpha);
    invert(L, n, W, work);

    // The gradient is Σ Wᵢⱼ ∂Kᵢⱼ over the triangle, with W = K⁻¹ − ααᵀ and its diagonal halved.
    gradient.fill(0);
    let [bySmooth, byRough, byRate] = [0, 0, 0];
    for (let i = 0, p = 0; i < n; i++) {
      for (let j = 0; j <= i; j++, p++) {
        const w = (W[p] - alpha[i] * alpha[j]) * (i === j ? 0.5 : 1);
        const s = distance[p];
        bySmooth += w * (1 + s + (s * s) / 3) * decay[p];
        byRough += w * ripple[p];
        byRate -= w * ripple[p] * rate * s;
        if (i === j) gradient[NOISE] += w * noise * data.noiseShare[i];
        // What is left to multiply by each axis's share of the squared distance.
        W[p] = s === 0 ? 0 : w * (((1 + s) * decay[p]) / 3 + (rate * ripple[p]) / s);
      }
    }
    gradient[SMOOTH] = bySmooth;
    gradient[ROUGH] = byRough;
    gradient[RATE] = byRate;
    gaps.forEach((gap, d) => (gradient[LENGTHS + d] = weights[d] * dot(W, gap)));

    // The scatter of replicates around their own means speaks of the noise alone.
    const { sumOfSquares, degrees } = data.scatter;
    value += (degrees * theta[NOISE] + sumOfSquares / noise) / 2;
    gradient[NOISE] += (degrees - sumOfSquares / noise) / 2;

    theta.forEach((entry, h) => {
      const z = (entry - prior.mean[h]) / prior.sd[h];
      value += (z * z) / 2;
      gradient[h] += z / prior.sd[h];
    });
    return value;
  };
}

/** The generalized least-squares mean of the targets, and L⁻¹ (targets − mean). */
export function centred(
  L: Float64Array,
  targets: readonly number[],
): { mean: number; residual: Float64Array } {
  const n = targets.length;
  const ones = new Float64Array(n).fill(1);
  const residual = new Float64Array(targets);
  solveLower(L, n, ones);
  solveLower(L, n, residual);
  const mean = dot(ones, residual) / dot(ones, ones);
  for (let i = 0; i < n; i++) residual[i] -= mean * ones[i];
  return { mean, residual };
}

/** For each axis, the squared distance along it between every two points. */
function squaredGaps(cube: Cube, { points }: Data): Float64Array[] {
  return cube.axes.map(({ ordered }, d) => {
    const gaps = new Float64Array(rowStart(points.length));
    for (let i = 0, p = 0; i < points.length; i++) {
      for (let j = 0; j <= i; j++, p++) {
        const gap = points[i][d] - points[j][d];
        gaps[p] = ordered ? gap * gap : gap === 0 ? 0 : CHOICE_GAP;
      }
    }
    return gaps;
  });
}
