import { checkKeys } from '../input/checks.js';
import { InputError, show } from '../input/errors.js';
import { axisOf, isDiscrete, type AnyAxis, type DiscreteAxis } from './axis.js';
import { parentsFirst } from './check.js';
import type { AnyParams, Space } from './types.js';

/** A place in the unit cube: one coordinate per parameter, in the space's order. */
export type Point = readonly number[];

/** One entry of a condition: the parent's axis, and the indices of the values that satisfy it. */
export interface Requirement {
  parent: number;
  indices: ReadonlySet<number>;
}

/** The map between a checked space's settings and the unit cube. */
export class Cube {
  readonly axes: readonly AnyAxis[];
  readonly centre: Point;
  /** How many combinations of values there are, which conditions can only lessen. */
  readonly size: number;
  /** For each axis, what must hold for it to be active, its parents' own conditions included. */
  readonly requirements: readonly (readonly Requirement[])[];
  private readonly order: number[];

  constructor(readonly space: Space) {
    const names = Object.keys(space);
    this.axes = names.map((name) => axisOf(name, space[name]));
    this.centre = this.axes.map((axis) => snap(axis, 0.5));
    this.size = this.axes.reduce((product, axis) => product * axis.size, 1);
    this.order = parentsFirst(space).map((name) => names.indexOf(name));

    const requirements: Requirement[][] = [];
    for (const d of this.order) {
      const all = Object.entries(space[names[d]].when ?? {}).flatMap(([name, wanted]) => {
        const parent = names.indexOf(name);
        const axis = this.axes[parent] as DiscreteAxis;
        const indices = new Set([wanted].flat().map((value) => axis.indexAt(axis.unitOf(value)!)));
        return [...requirements[parent], { parent, indices }];
      });
      requirements[d] = [...new Set(all)];
    }
    this.requirements = requirements;
  }

  isActive(d: number, point: Point): boolean {
    for (const { parent, indices } of this.requirements[d]) {
      if (!indices.has((this.axes[parent] as DiscreteAxis).indexAt(point[parent]))) return false;
    }
    return true;
  }

  /** The setting at a point. Inactive parameters are left out. */
  decode(point: Point): AnyParams {
    const params: AnyParams = {};
    this.axes.forEach((axis, d) => {
      if (this.isActive(d, point)) params[axis.name] = axis.valueAt(point[d]);
    });
    return params;
  }

  /** The point of a valid setting. Inactive parameters lie at the centre. */
  encode(params: AnyParams): Point {
    return this.axes.map((axis, d) => axis.unitOf(params[axis.name]) ?? this.centre[d]);
  }

  /** Moves a point to where its setting lies, so that equal settings have equal points. */
  snap(point: Point): Point {
    const snapped = [];
    for (let d = 0; d < this.axes.length; d++) {
      snapped.push(this.isActive(d, point) ? snap(this.axes[d], point[d]) : this.centre[d]);
    }
    return snapped;
  }

  /** Checks a setting that a user gave, and returns it without its inactive parameters. */
  check(owner: string, given: unknown): AnyParams {
    checkKeys(owner, given, Object.keys(this.space), 'parameter');
    const values = given as AnyParams;
    const point = this.encode(values);
    for (const d of this.order) {
      const axis = this.axes[d];
      if (this.isActive(d, point) && axis.unitOf(values[axis.name]) === undefined) {
        throw new InputError(
          `${owner}: ${axis.name} must be ${axis.description}, got ${show(values[axis.name])}.`,
        );
      }
    }
    const params = this.decode(point);
    for (const { name, size } of this.axes) {
      // The way through the cube could change a continuous value's last digit.
      if (size === Infinity && name in params) params[name] = (values[name] as number) + 0;
    }
    return params;
  }

  /** The point of every setting, once each. A continuous axis stays at its centre. */
  *points(point = [...this.centre], level = 0): Generator<Point> {
    if (level === this.order.length) {
      yield [...point];
      return;
    }
    const d = this.order[level];
    const axis = this.axes[d];
    const varies = isDiscrete(axis) && this.isActive(d, point);
    for (let index = 0; index < (varies ? axis.size : 1); index++) {
      point[d] = varies ? axis.unitAt(index) : this.centre[d];
      yield* this.points(point, level + 1);
    }
  }
}

function snap(axis: AnyAxis, unit: number): number {
  return isDiscrete(axis) ? axis.unitAt(axis.indexAt(unit)) : Math.min(1, Math.max(0, unit));
}

/** Two different values of a choice count as half the squared length of an axis. */
export const CHOICE_GAP = 0.5;

export function squaredDistance({ axes }: Cube, a: Point, b: Point): number {
  let sum = 0;
  for (let d = 0; d < axes.length; d++) {
    const gap = a[d] - b[d];
    sum += axes[d].ordered ? gap * gap : gap === 0 ? 0 : CHOICE_GAP;
  }
  return sum;
}
