import { isDiscrete, type DiscreteAxis } from '../space/axis.js';
import type { Cube, Point } from '../space/cube.js';

/** A box in the unit cube, and the point that stands for it. */
export interface Cell {
  readonly depth: number;
  /** On a continuous axis the bounds are coordinates. On a discrete one they are value indices, `high` excluded. */
  readonly low: readonly number[];
  readonly high: readonly number[];
  readonly point: Point;
}

/** Sides that differ only by rounding count as equal. */
const TIE = 1 + 1e-6;

/** The K-ary partition of the cube: a cell is split along its longest side, the first among equals. */
export class Partition {
  readonly root: Cell;

  constructor(
    readonly cube: Cube,
    readonly branching = 3,
  ) {
    this.root = {
      depth: 0,
      low: cube.axes.map(() => 0),
      high: cube.axes.map((axis) => (isDiscrete(axis) ? axis.size : 1)),
      point: cube.centre,
    };
  }

  /** The cell's extent along an axis, in cube coordinates. */
  bounds(cell: Cell, d: number): [low: number, high: number] {
    const axis = this.cube.axes[d];
    return isDiscrete(axis)
      ? [axis.edge(cell.low[d]), axis.edge(cell.high[d])]
      : [cell.low[d], cell.high[d]];
  }

  contains(cell: Cell, point: Point): boolean {
    return point.every((unit, d) => this.spans(d, cell.low[d], cell.high[d], unit));
  }

  /** The length of the cell's side along an axis, or 0 if it cannot be split there. */
  side(cell: Cell, d: number): number {
    const axis = this.cube.axes[d];
    const extent = cell.high[d] - cell.low[d];
    if (!this.isActiveThroughout(cell, d)) return 0;
    if (!isDiscrete(axis)) {
      // Below its floor, a range that holds 0 has that one value.
      const varies = extent / this.branching > axis.resolution && cell.high[d] > axis.floor * TIE;
      return varies ? extent : 0;
    }
    if (extent === 1) return 0;
    // Any two values of a choice are as far apart as can be.
    return axis.ordered ? axis.edge(cell.high[d]) - axis.edge(cell.low[d]) : 1;
  }

  /**
   * The axis along which a cell is split, or -1 if it holds a single setting.
   * `weights` stretch the cube, so that some axes are split more finely than others.
   */
  longestAxis(cell: Cell, weights?: ArrayLike<number>): number {
    let longest = -1;
    let length = 0;
    for (let d = 0; d < cell.low.length; d++) {
      const side = this.side(cell, d) * (weights ? weights[d] : 1);
      if (side > length * TIE) {
        longest = d;
        length = side;
      }
    }
    return longest;
  }

  /** The cell's children, which tile it. A cell that holds a single setting has none. */
  split(cell: Cell, d = this.longestAxis(cell)): Cell[] {
    if (d < 0) return [];
    const axis = this.cube.axes[d];
    const cuts = isDiscrete(axis) ? this.cutsBetweenValues(cell, d, axis) : this.evenCuts(cell, d);
    return cuts.slice(1).map((high, i) => {
      const low = cuts[i];
      // With odd K one child keeps the parent's point, and so its samples.
      const inherits = this.branching % 2 === 1 && this.spans(d, low, high, cell.point[d]);
      return {
        depth: cell.depth + 1,
        low: cell.low.with(d, low),
        high: cell.high.with(d, high),
        point: inherits ? cell.point : cell.point.with(d, this.middle(d, low, high)),
      };
    });
  }

  private evenCuts(cell: Cell, d: number): number[] {
    const width = (cell.high[d] - cell.low[d]) / this.branching;
    const cuts = [];
    for (let i = 0; i < this.branching; i++) cuts.push(cell.low[d] + i * width);
    cuts.push(cell.high[d]);
    return cuts;
  }

  /** The value boundaries nearest to even cuts, leaving every child at least one value. */
  private cutsBetweenValues(cell: Cell, d: number, axis: DiscreteAxis): number[] {
    const parts = Math.min(this.branching, cell.high[d] - cell.low[d]);
    const [from, to] = this.bounds(cell, d);
    const cuts = [cell.low[d]];
    for (let i = 1; i < parts; i++) {
      const unit = from + ((to - from) * i) / parts;
      const index = axis.indexAt(unit);
      const nearest = unit < axis.unitAt(index) ? index : index + 1;
      cuts.push(Math.min(Math.max(nearest, cuts[i - 1] + 1), cell.high[d] - (parts - i)));
    }
    cuts.push(cell.high[d]);
    return cuts;
  }

  private middle(d: number, low: number, high: number): number {
    const axis = this.cube.axes[d];
    if (!isDiscrete(axis)) return (low + high) / 2;
    return axis.unitAt(axis.indexAt((axis.edge(low) + axis.edge(high)) / 2));
  }

  private spans(d: number, low: number, high: number, unit: number): boolean {
    const axis = this.cube.axes[d];
    const position = isDiscrete(axis) ? axis.indexAt(unit) : Math.min(unit, 1 - Number.EPSILON / 2);
    return position >= low && position < high;
  }

  /** A conditional axis waits until the cell has been narrowed to parent values that enable it. */
  private isActiveThroughout(cell: Cell, d: number): boolean {
    for (const { parent, indices } of this.cube.requirements[d]) {
      for (let index = cell.low[parent]; index < cell.high[parent]; index++) {
        if (!indices.has(index)) return false;
      }
    }
    return true;
  }
}
