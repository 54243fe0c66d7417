import { checkInteger } from '../../input/checks.js';
import type { Allowed } from '../allowed.js';
import type { Memo } from '../events.js';
import type { History, Setting } from '../history.js';
import { isWrittenOff } from '../ranking.js';
import type { Algorithm, AlgorithmKind, Proposal } from './algorithm.js';
import type { StosooOptions } from './options.js';
import { Sweep, type SweptTree } from './sweep.js';
import {
  checkBranching,
  checkDelta,
  checkScoreRange,
  meanReward,
  SampleTree,
  type Node,
} from './tree.js';

/** The parameters of the paper's Corollary 2, for a budget of n. */
export function stosooParameters(n: number, options: StosooOptions, noiseless = false) {
  // Below 7 the formula grows again, up to infinity at n = 1.
  const k = options.k ?? (noiseless || n < 7 ? 1 : Math.ceil(n / Math.log(n) ** 3));
  const hMax = options.hMax ?? Math.floor(Math.sqrt(n / k));
  return { k, hMax, delta: options.delta ?? 1 / Math.sqrt(n) };
}

/** StoSOO (Valko, Carpentier and Munos, 2013): the b-values that the sweep runs on. */
export class Stosoo implements Algorithm {
  private readonly tree: SampleTree;
  private readonly sweep = new Sweep();
  /** Whether a sweep stays at a depth until it has expanded a leaf there or passed it by. */
  protected readonly lingers: boolean = false;

  constructor(
    private readonly options: StosooOptions,
    protected readonly history: History,
    private readonly allowed: Allowed,
  ) {
    this.tree = new SampleTree(history, allowed, options.branching);
  }

  propose(): Proposal {
    const { tree, sweep } = this;
    for (;;) {
      const shallowest = tree.leaves.findIndex((level) => level.length > 0);
      if (shallowest < 0) return { message: this.allowed.usedUp, memo: tree.memo() };
      if (shallowest > (this.options.hMax ?? Infinity)) {
        const message = `Every cell down to depth ${this.options.hMax} has been evaluated. Raise hMax to go on.`;
        return { message, memo: tree.memo() };
      }
      const leaf = sweep.resume(this.rules(shallowest));
      if (leaf) {
        if (this.lingers) sweep.h--;
        // JSON has no -Infinity.
        const position = [sweep.h, sweep.end, Number.isFinite(sweep.bMax) ? sweep.bMax : null];
        return { params: leaf.setting.params, memo: { ...tree.memo(leaf), sweep: position } };
      }
    }
  }

  recall(memo: Memo, setting?: Setting): void {
    this.tree.recall(memo, setting);
    const [h, end, bMax] = (memo.sweep ?? [0, -1, null]) as [number, number, number | null];
    Object.assign(this.sweep, { h, end, bMax: bMax ?? -Infinity });
  }

  recommend(): Setting | undefined {
    return this.tree.recommend();
  }

  private rules(shallowest: number): SweptTree<Node> {
    const { tree, options } = this;
    const { spending, sign, definition } = this.history;
    const n = spending.runs;
    const { k, hMax, delta } = stosooParameters(n, options, definition.noise === 'none');
    const { radius, floor } = tree.scale(options.scoreRange);
    const width = radius * Math.sqrt(Math.log((n * k) / delta) / 2);
    // T, which counts outstanding trials so that parallel workers spread out.
    const evaluations = ({ setting }: Node) => (isWrittenOff(setting) ? k : setting.trials.length);
    return {
      leaves: tree.leaves,
      // Where the paper would loop for ever on a used-up tree, the default depth gives way.
      hMax: Math.max(hMax, shallowest),
      // b = μ̂ + √(log(nk / δ) / 2T), and ∞ when T = 0.
      bValue(leaf) {
        const T = evaluations(leaf);
        return T === 0 ? Infinity : meanReward(leaf.setting, sign, floor) + width / Math.sqrt(T);
      },
      needsEvaluation: (leaf) => evaluations(leaf) < k,
      expand: (leaf) => tree.expand(leaf),
    };
  }
}

export const stosoo: AlgorithmKind<StosooOptions> = {
  options: {
    k: (name, value) => checkInteger(name, value, 1),
    hMax: (name, value) => checkInteger(name, value, 0),
    delta: checkDelta,
    branching: checkBranching,
    scoreRange: checkScoreRange,
  },
  severalObjectives: false,
  create: (options, history, allowed) => new Stosoo(options, history, allowed),
};
