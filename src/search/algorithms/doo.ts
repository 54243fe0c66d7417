import { checkKeys, checkPositive } from '../../input/checks.js';
import { InputError } from '../../input/errors.js';
import { highest, isWrittenOff } from '../ranking.js';
import type { AlgorithmKind } from './algorithm.js';
import type { DooOptions } from './options.js';
import { stosoo } from './stosoo.js';
import { meanReward, SampleTree, type Node } from './tree.js';

/** The baseline of the StoSOO paper's Section 6, which must be told the objective's smoothness. */
export const stochasticDoo: AlgorithmKind<DooOptions> = {
  options: {
    semiMetric: checkSemiMetric,
    delta: stosoo.options.delta,
    branching: stosoo.options.branching,
    scoreRange: stosoo.options.scoreRange,
  },
  required: ['semiMetric'],
  severalObjectives: false,
  create({ semiMetric, delta, branching, scoreRange }, history, allowed) {
    const tree = new SampleTree(history, allowed, branching);
    const { partition } = tree;
    const sizes: number[] = [];
    /** The paper's w(h): how much better than at its point the score can be within a cell. */
    const size = ({ id, cell }: Node) => {
      if (sizes[id] === undefined) {
        const d = partition.longestAxis(cell);
        sizes[id] =
          d < 0 ? 0 : semiMetric.scale * (partition.side(cell, d) / 2) ** semiMetric.exponent;
      }
      return sizes[id];
    };

    return {
      propose() {
        const { spending, sign, definition } = history;
        const n = spending.runs;
        const noiseless = definition.noise === 'none';
        const { radius, floor } = tree.scale(scoreRange);
        const logTerm = Math.log(n ** 2 / (delta ?? 1 / Math.sqrt(n)));
        const width = ({ setting }: Node) => {
          if (setting.trials.length === 0) return Infinity;
          if (noiseless || isWrittenOff(setting)) return 0;
          return radius * Math.sqrt(logTerm / (2 * setting.trials.length));
        };
        const bValue = (leaf: Node) =>
          meanReward(leaf.setting, sign, floor) + width(leaf) + size(leaf);
        for (;;) {
          const leaf = highest(tree.leaves.flat(), bValue);
          if (!leaf) return { message: allowed.usedUp, memo: tree.memo() };
          // A cell is expanded once its confidence interval is narrower than its size.
          if (width(leaf) > size(leaf))
            return { params: leaf.setting.params, memo: tree.memo(leaf) };
          tree.expand(leaf);
        }
      },
      recall: (memo, setting) => tree.recall(memo, setting),
      recommend: () => tree.recommend(),
    };
  },
};

function checkSemiMetric(name: string, value: unknown): DooOptions['semiMetric'] {
  if (value === undefined) {
    throw new InputError(
      "stochastic-doo needs a semi-metric. Try algorithm: { name: 'stochastic-doo', semiMetric: { scale: 12, exponent: 1 } }.",
    );
  }
  checkKeys(name, value, ['scale', 'exponent']);
  const { scale, exponent } = value as Record<string, unknown>;
  return {
    scale: checkPositive(`${name}.scale`, scale),
    exponent: checkPositive(`${name}.exponent`, exponent),
  };
}
