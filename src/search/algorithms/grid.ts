import { isDiscrete } from '../../space/axis.js';
import type { Cube, Point } from '../../space/cube.js';
import { bestObserved } from '../ranking.js';
import type { AlgorithmKind } from './algorithm.js';

/** How many tried or ruled-out points in a row to pass over before drawing a setting instead. */
const PATIENCE = 10_000;

/**
 * The coarsest even grid that fills the budget, with both ends of each range and every choice.
 * If that runs out, because conditions or a constraint thinned it, a finer one follows.
 */
export const grid: AlgorithmKind<object> = {
  options: {},
  severalObjectives: true,
  create(_options, history, allowed) {
    let position = { target: 0, visited: 0 };
    let lattice: Lattice | undefined;
    return {
      propose(seeded) {
        let { target, visited } = position;
        target ||= history.spending.runs;
        for (let passed = 0; passed < PATIENCE; passed++) {
          if (lattice?.target !== target) lattice = new Lattice(history.cube, target);
          if (visited < lattice.size) {
            const params = history.cube.decode(lattice.point(visited++));
            if (allowed.isNew(params)) return { params, memo: { target, visited } };
          } else if (lattice.size >= target) {
            [target, visited] = [Math.max(2 * Number(lattice.size), history.spending.runs), 0];
          } else break;
        }
        const params = allowed.drawNew(seeded());
        return params ? { params, memo: { target, visited } } : { message: allowed.usedUp };
      },
      recall(memo) {
        position = memo as typeof position;
      },
      recommend: () => bestObserved(history.settings),
    };
  },
};

/** A grid of at least `target` points, or of the whole space if that is smaller. */
class Lattice {
  readonly size: bigint;
  private readonly levels: number[];
  private readonly stride: bigint;

  constructor(
    private readonly cube: Cube,
    readonly target: number,
  ) {
    const levels = cube.axes.map((axis) => (axis.ordered ? 1 : axis.size));
    const count = () => levels.reduce((product, level) => product * level, 1);
    for (let grew = true; grew;) {
      grew = false;
      for (const [d, axis] of cube.axes.entries()) {
        if (count() >= target || levels[d] >= axis.size) continue;
        levels[d]++;
        grew = true;
      }
    }
    this.levels = levels;
    this.size = levels.reduce((product, level) => product * BigInt(level), 1n);
    // Striding by the golden ratio spreads the visits, so a grid that is cut short is not lopsided.
    this.stride = (this.size * 618_034n) / 1_000_000n;
    while (gcd(this.stride, this.size) !== 1n) this.stride++;
  }

  point(visit: number): Point {
    let rest = (BigInt(visit) * this.stride) % this.size;
    return this.cube.axes.map((axis, d) => {
      const levels = this.levels[d];
      const level = Number(rest % BigInt(levels));
      rest /= BigInt(levels);
      if (isDiscrete(axis) && levels === axis.size) return axis.unitAt(level);
      return levels === 1 ? 0.5 : level / (levels - 1);
    });
  }
}

function gcd(a: bigint, b: bigint): bigint {
  while (b !== 0n) [a, b] = [b, a % b];
  return a;
}
