import { rowStart } from './cholesky.js';
import type { Data } from './data.js';
import type { Observation } from './evidence.js';
import { LENGTHS, NOISE, type Hyperparameters } from './hyperparameters.js';
import type { Kernel } from './kernel.js';
import { LASTING_NOISE, StageKernel } from './stage-kernel.js';

const STEP = 1e-6;

/**
 * Turns the covariances between some observations' settings into those between the observations,
 * which lie at different stages. There are few stages, so each pair of them is worked out once.
 */
export class StagedCovariances {
  private readonly pairs: [number, number][] = [];
  /** For each entry of the triangle, the index of its pair of stages. */
  private readonly pairOf: Uint16Array;
  /** The entries whose observations come from one run, with their row and column. */
  private readonly withinRuns: [entry: number, i: number, j: number][] = [];
  private readonly plain: Float64Array;

  constructor(observations: Observation[]) {
    const stages = [...new Set(observations.map(({ stage = 0 }) => stage))];
    const ranks = observations.map(({ stage = 0 }) => stages.indexOf(stage));
    stages.forEach((a, i) => stages.slice(0, i + 1).forEach((b) => this.pairs.push([a, b])));
    this.pairOf = new Uint16Array(rowStart(observations.length));
    this.plain = new Float64Array(this.pairOf.length);
    for (let i = 0, p = 0; i < observations.length; i++) {
      for (let j = 0; j <= i; j++, p++) {
        this.pairOf[p] = rowStart(Math.max(ranks[i], ranks[j])) + Math.min(ranks[i], ranks[j]);
        if (observations[i].point === observations[j].point) this.withinRuns.push([p, i, j]);
      }
    }
  }

  apply({ stages, noise, ownShare }: Kernel, K: Float64Array, { noiseShare }: Data): void {
    const { pairOf, plain } = this;
    const [link, common, own] = this.terms(stages);
    plain.set(K);
    for (const [p] of this.withinRuns) plain[p] += ownShare * noise;
    for (let p = 0; p < K.length; p++) K[p] = plain[p] * link[pairOf[p]] + common[pairOf[p]];
    for (const [p, i, j] of this.withinRuns)
      K[p] += own[pairOf[p]] + (i === j ? 0 : LASTING_NOISE * noise * noiseShare[j]);
  }

  /** Adds Σ W ∂K for what `apply` used, and leaves in W the weights of the settings' covariances. */
  differentiate(
    kernel: Kernel,
    theta: Hyperparameters,
    { noiseShare }: Data,
    W: Float64Array,
    gradient: number[],
  ): void {
    const { pairOf, plain } = this;
    const terms = this.terms(kernel.stages);
    const [link] = terms;
    const weights = terms.map(({ length }) => new Float64Array(length));
    const [byLink, byCommon, byOwn] = weights;
    for (const [p, i, j] of this.withinRuns) {
      byOwn[pairOf[p]] += W[p];
      const share =
        kernel.ownShare * link[pairOf[p]] + (i === j ? 0 : LASTING_NOISE * noiseShare[j]);
      gradient[NOISE] += W[p] * kernel.noise * share;
    }
    for (let p = 0; p < W.length; p++) {
      byLink[pairOf[p]] += W[p] * plain[p];
      byCommon[pairOf[p]] += W[p];
      W[p] *= link[pairOf[p]];
    }

    const first = LENGTHS + kernel.lengths.length;
    for (let h = first; h < theta.length; h++) {
      const moved = this.terms(new StageKernel(theta.with(h, theta[h] + STEP).slice(first)));
      weights.forEach((weight, t) =>
        weight.forEach(
          (w, pair) => (gradient[h] += (w * (moved[t][pair] - terms[t][pair])) / STEP),
        ),
      );
    }
  }

  private terms(stages: StageKernel): Float64Array[] {
    const all = this.pairs.map(([a, b]) => stages.between(a, b));
    return [0, 1, 2].map((t) => Float64Array.from(all, (each) => each[t]));
  }
}
