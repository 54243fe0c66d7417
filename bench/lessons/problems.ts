import { gaussian, randomFor, type Random } from '../../src/search/random.js';
import type { CostProblem } from '../costs/problems.js';
import { formula, hartmann6 } from '../quality/problems.js';
import { median, seedsFrom } from '../summary.js';

/** A problem whose name starts with its family's, as in `bowl-2`. */
export type Relative = Pick<CostProblem, 'name' | 'space' | 'minimum' | 'unit' | 'truth' | 'train'>;

/** A function that is 0 at its best, made anew for each member of a family. */
type Shape = (offsets: number[], random: Random) => (u: number[]) => number;

/** A cone with axes of unequal weight, whose tip is off the centre. */
const bowl: Shape = (offsets, random) => {
  const common = randomFor(0, 'tip');
  const tip = offsets.map((offset) =>
    Math.min(0.98, Math.max(0.02, 0.15 + 0.7 * common() + offset)),
  );
  const weights = offsets.map((_, d) => 0.6 ** d * Math.exp(gaussian(random) / 2));
  return (u) => Math.sqrt(u.reduce((sum, x, d) => sum + weights[d] * (x - tip[d]) ** 2, 0));
};

const wells: Shape = (offsets) => (u) => hartmann6(u.map((x, d) => x + offsets[d])) + 3.32237;

/** Five problems on scales of their own, each moved by about `shift` along every axis. */
function family(name: string, shape: Shape, dimensions: number, shift: number, noise: number) {
  return seedsFrom(1, 5).map((member): Relative => {
    const random = randomFor(member, name);
    const draw = (next: () => number) => Array.from({ length: dimensions }, next);
    const f = shape(
      draw(() => shift * gaussian(random)),
      random,
    );
    const scale = Math.exp(2 * gaussian(random));
    const { space, truth } = formula(name, dimensions, 0, 0, (u) => scale * f(u));
    // What 100 random trials usually reach, as in the other benchmarks.
    const byChance = () => Math.min(...Array.from({ length: 100 }, () => scale * f(draw(random))));
    const unit = median(Array.from({ length: 101 }, byChance));
    return {
      name: `${name}-${member}`,
      space,
      minimum: 0,
      unit,
      truth: async (params) => truth(params),
      train: async (params, luck) => ({ score: truth(params) + noise * unit * gaussian(luck) }),
    };
  });
}

export const FORMULA_FAMILIES = [
  ...family('bowl', bowl, 8, 0.1, 0),
  ...family('noisy bowl', bowl, 5, 0.1, 0.5),
  ...family('wells', wells, 6, 0.06, 0),
  ...family('noisy wells', wells, 6, 0.06, 0.15),
  ...family('strangers', bowl, 5, 0.5, 0),
];
