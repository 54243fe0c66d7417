import { CHOICE_GAP, type Cube, type Point } from '../../space/cube.js';
import { dot, factorRows, invert, rowStart, solveUpper } from './cholesky.js';
import { dataOf, JITTER } from './data.js';
import { decayOf } from './decay.js';
import type { Evidence } from './evidence.js';
import { centred } from './gaussian-process.js';
import { ADDITIVE, BEND, LENGTHS, NOISE, RATE, ROUGH, SMOOTH } from './hyperparameters.js';
import { priorMode, priorPenalty, type Hyperparameters } from './hyperparameters.js';
import { ADDITIVE_RATE, Kernel } from './kernel.js';
import { minimize, type Differentiable } from './lbfgs.js';
import { StagedCovariances } from './staged-covariances.js';

/** Evaluations of the posterior for a fit from scratch, and for one that follows on from another. */
const FROM_SCRATCH = 30;
const FOLLOWING_ON = 12;

/** The most probable hyperparameters, rounded so that they are short to store. */
export function fit(cube: Cube, evidence: Evidence, earlier?: Hyperparameters): Hyperparameters {
  const f = negativeLogPosterior(cube, evidence);
  const { x } = minimize(
    f,
    earlier ?? priorMode(cube, !!evidence.curves),
    earlier ? FOLLOWING_ON : FROM_SCRATCH,
  );
  return x.map((entry) => Math.round(entry * 1000) / 1000 + 0);
}

const BEND_STEP = 1e-5;

/** Rasmussen and Williams (2006), equations 5.8 and 5.9, with a fitted mean, a warp and priors. */
export function negativeLogPosterior(cube: Cube, evidence: Evidence): Differentiable {
  const points = evidence.observations.map(({ point }) => point);
  const n = points.length;
  const mode = priorMode(cube, !!evidence.curves);
  const covariances = new Covariances(cube, points);
  const staged = evidence.curves && new StagedCovariances(evidence.observations);
  const L = new Float64Array(rowStart(n));
  const W = new Float64Array(rowStart(n));
  const work = new Float64Array(n * n);

  return (theta, gradient) => {
    const kernel = new Kernel(cube, theta);
    const { noise } = kernel;
    const ownShare = staged ? 0 : kernel.ownShare;
    const data = dataOf(evidence, evidence.warps(theta[BEND]));
    covariances.fill(kernel, L);
    staged?.apply(kernel, L, data);
    for (let i = 0; i < n; i++)
      L[rowStart(i) + i] += noise * (ownShare + data.noiseShare[i]) + JITTER;
    factorRows(L, 0, n);

    const alpha = centred(L, data.targets).residual;
    let value = dot(alpha, alpha) / 2 - data.stretch;
    for (let i = 0; i < n; i++) value += Math.log(L[rowStart(i) + i]);
    solveUpper(L, n, alpha);

    // The gradient is Σ Wᵢⱼ ∂Kᵢⱼ over the triangle, with W = K⁻¹ − ααᵀ and its diagonal halved.
    invert(L, n, W, work);
    gradient.fill(0);
    for (let i = 0, p = 0; i < n; i++) {
      for (let j = 0; j <= i; j++, p++) W[p] -= alpha[i] * alpha[j];
      W[p - 1] /= 2;
      gradient[NOISE] += W[p - 1] * noise * (ownShare + data.noiseShare[i]);
    }
    staged?.differentiate(kernel, theta, data, W, gradient);
    covariances.differentiate(kernel, W, gradient);

    // The scatter of replicates around their own means speaks of the noise alone.
    const { sumOfSquares, degrees } = data.scatter;
    value += (degrees * theta[NOISE] + sumOfSquares / noise) / 2;
    gradient[NOISE] += (degrees - sumOfSquares / noise) / 2;

    // The warp moves the data and not the matrix, so a difference is cheap.
    const next = dataOf(evidence, evidence.warps(theta[BEND] + BEND_STEP));
    let rise = data.stretch - next.stretch + (next.scatter.sumOfSquares - sumOfSquares) / noise / 2;
    for (let i = 0; i < n; i++) rise += alpha[i] * (next.targets[i] - data.targets[i]);
    gradient[BEND] = rise / BEND_STEP;

    return value + priorPenalty(theta, mode, gradient, cube.axes.length);
  };
}

/** The kernel between every two of some fixed points, packed by rows, and its derivatives. */
class Covariances {
  /** For each axis, the squared distances along it. */
  private readonly gaps: Float64Array[];
  private readonly distance: Float64Array;
  private readonly decay: Float64Array;
  private readonly ripple: Float64Array;

  constructor(cube: Cube, points: Point[]) {
    const triangle = () => new Float64Array(rowStart(points.length));
    [this.distance, this.decay, this.ripple] = [triangle(), triangle(), triangle()];
    this.gaps = cube.axes.map(({ ordered }, d) => {
      const gaps = triangle();
      for (let i = 0, p = 0; i < points.length; i++) {
        for (let j = 0; j <= i; j++, p++) {
          const gap = points[i][d] - points[j][d];
          gaps[p] = ordered ? gap * gap : gap === 0 ? 0 : CHOICE_GAP;
        }
      }
      return gaps;
    });
  }

  fill({ smooth, additive, rough, rate, weights }: Kernel, K: Float64Array): void {
    const { gaps, distance, decay, ripple } = this;
    const perAxis = additive / gaps.length;
    distance.fill(0);
    K.fill(0);
    gaps.forEach((gap, d) => {
      const weight = weights[d];
      for (let p = 0; p < K.length; p++) {
        const squared = weight * gap[p];
        distance[p] += squared;
        K[p] += perAxis / (1 + ADDITIVE_RATE * squared);
      }
    });
    for (let p = 0; p < K.length; p++) {
      const s = (distance[p] = Math.sqrt(distance[p]));
      decay[p] = smooth * decayOf(s);
      ripple[p] = rough * decayOf(rate * s);
      K[p] += (1 + s + (s * s) / 3) * decay[p] + ripple[p];
    }
  }

  /** Adds Σ W ∂K for each of the kernel's hyperparameters. Call it once after each `fill`. */
  differentiate({ additive, rate, weights }: Kernel, W: Float64Array, gradient: number[]): void {
    const { gaps, distance, decay, ripple } = this;
    let [bySmooth, byRough, byRate] = [0, 0, 0];
    // What each axis's share of the squared distance is multiplied by. It takes over that array.
    const slope = distance;
    for (let p = 0; p < W.length; p++) {
      const s = distance[p];
      bySmooth += W[p] * (1 + s + (s * s) / 3) * decay[p];
      byRough += W[p] * ripple[p];
      byRate -= W[p] * ripple[p] * rate * s;
      slope[p] = s === 0 ? 0 : W[p] * (((1 + s) * decay[p]) / 3 + (rate * ripple[p]) / s);
    }
    gradient[SMOOTH] += bySmooth;
    gradient[ROUGH] += byRough;
    gradient[RATE] += byRate;

    const perAxis = additive / gaps.length;
    gaps.forEach((gap, d) => {
      const weight = weights[d];
      let [byEffect, byReach, byDistance] = [0, 0, 0];
      for (let p = 0; p < W.length; p++) {
        const effect = 1 / (1 + ADDITIVE_RATE * weight * gap[p]);
        byEffect += W[p] * effect;
        byReach += W[p] * effect * (1 - effect);
        byDistance += slope[p] * gap[p];
      }
      gradient[ADDITIVE] += perAxis * byEffect;
      gradient[LENGTHS + d] += weight * byDistance + 2 * perAxis * byReach;
    });
  }
}
