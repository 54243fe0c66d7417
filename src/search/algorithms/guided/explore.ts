import { isDiscrete } from '../../../space/axis.js';
import type { Cube, Point } from '../../../space/cube.js';
import type { Cell, Partition } from '../../partition.js';
import { gaussian, type Random } from '../../random.js';
import { highest } from '../../ranking.js';
import { Sweep, type SweptTree } from '../sweep.js';

export interface Valued {
  point: Point;
  b: number;
}

/** How many cells the sweeps of one ask may value. */
const CELLS = 60;
const SPLITS_PER_AXIS = 4;
const CLIMB_ROUNDS = 5;
/** A climb's first step, in length scales. */
const FIRST_STEP = 0.2;
/** A list of up to this many values is tried whole at each step. */
const SHORT_LIST = 6;
/** The most neighbours that one step looks at. */
const MOST_NEIGHBOURS = 64;

/** Looks for the point with the highest b-value, and remembers each that it valued on the way. */
export class Explorer {
  readonly seen: Valued[] = [];
  private readonly cube: Cube;

  /** `lengths` are the model's length scales. */
  constructor(
    private readonly partition: Partition,
    private readonly bValues: (points: Point[]) => number[],
    private readonly lengths: readonly number[],
    private readonly random: Random,
  ) {
    this.cube = partition.cube;
  }

  /**
   * Grows a tree by StoSOO's sweeps. The model stands in for a cell's own samples, so every leaf
   * that a sweep selects is expanded, and a cell's sides are measured in length scales.
   */
  sweep(): Valued {
    type Leaf = { cell: Cell; b: number };
    const { partition } = this;
    const weights = this.lengths.map((length) => 1 / length);
    const leaves: Leaf[][] = [
      [{ cell: partition.root, b: this.value([partition.root.point])[0].b }],
    ];
    const tree: SweptTree<Leaf> = {
      leaves,
      hMax: SPLITS_PER_AXIS * weights.length + 2,
      bValue: (leaf) => leaf.b,
      needsEvaluation: () => false,
      expand: (leaf) => {
        const { cell } = leaf;
        leaves[cell.depth].splice(leaves[cell.depth].indexOf(leaf), 1);
        const children = partition.split(cell, partition.longestAxis(cell, weights));
        const points = [];
        for (const { point } of children) if (point !== cell.point) points.push(point);
        const fresh = this.value(points);
        for (const child of children) {
          const { b } = child.point === cell.point ? leaf : fresh.shift()!;
          (leaves[child.depth] ??= []).push({ cell: child, b });
        }
      },
    };
    const sweep = new Sweep();
    for (let i = 0; i < CELLS && this.seen.length < CELLS; i++) sweep.resume(tree);
    return highest(this.seen, ({ b }) => b)!;
  }

  /**
   * Steps from a point to its best neighbour, again and again, since cells' centres never reach
   * the end of a range. `slanted` adds steps along two axes at once, to follow a boundary.
   */
  climb(start: Point, slanted: boolean): void {
    let best = { point: start, b: -Infinity };
    let step = FIRST_STEP * (0.5 + this.random());
    for (let round = 0; round < CLIMB_ROUNDS; round++) {
      const straight = this.neighbours(best.point, step);
      const points = slanted ? [...straight, ...this.slants(best.point, straight)] : straight;
      const next = highest(this.value(this.thinned(points)), ({ b }) => b);
      if (next && next.b > best.b) best = next;
      else if (this.cube.axes.every(({ size }) => size <= 1 / step)) return;
      else step /= 3;
    }
  }

  private value(points: Point[]): Valued[] {
    const snapped = [];
    for (const point of points) snapped.push(this.cube.snap(point));
    const values = this.bValues(snapped);
    const first = this.seen.length;
    for (let i = 0; i < snapped.length; i++) this.seen.push({ point: snapped[i], b: values[i] });
    return this.seen.slice(first);
  }

  private neighbours(point: Point, step: number): Point[] {
    return this.cube.axes.flatMap((axis, d) => {
      if (!this.cube.isActive(d, point)) return [];
      const reach = step * Math.min(1, this.lengths[d]);
      let units = [Math.max(0, point[d] - reach), Math.min(1, point[d] + reach)];
      if (isDiscrete(axis)) {
        const index = axis.indexAt(point[d]);
        const indices =
          axis.ordered && axis.size > SHORT_LIST
            ? [
                Math.min(index - 1, axis.indexAt(units[0])),
                Math.max(index + 1, axis.indexAt(units[1])),
              ]
            : this.someOf(axis.size);
        units = indices.filter((i) => i >= 0 && i < axis.size).map((i) => axis.unitAt(i));
      }
      return units.filter((unit) => unit !== point[d]).map((unit) => point.with(d, unit));
    });
  }

  /** The indices of a list, or a few of a long one, which would crowd out the other axes' steps. */
  private someOf(size: number): number[] {
    if (size <= MOST_NEIGHBOURS) return Array.from({ length: size }, (_, i) => i);
    return Array.from({ length: MOST_NEIGHBOURS / 2 }, () => Math.floor(this.random() * size));
  }

  /** Each step joined with a random other one, at a random slope where the axis allows. */
  private slants(from: Point, steps: Point[]): Point[] {
    return steps.map((step) => {
      const other = steps[Math.floor(this.random() * steps.length)];
      return step.map((unit, d) => {
        if (other[d] === from[d]) return unit;
        if (isDiscrete(this.cube.axes[d])) return other[d];
        return unit + (other[d] - from[d]) * Math.abs(gaussian(this.random));
      });
    });
  }

  private thinned(points: Point[]): Point[] {
    if (points.length <= MOST_NEIGHBOURS) return points;
    return points.filter(() => this.random() * points.length < MOST_NEIGHBOURS);
  }
}
