import { checkKeys } from '../input/checks.js';
import { InputError, show } from '../input/errors.js';
import { axisOf, isDiscrete, type AnyAxis, type DiscreteAxis } from './axis.js';
import { parentsFirst } from './check.js';
import { Shares } from './shares.js';
import type { AnyParams, AnySpace, Value, Values } from './types.js';

/** A place in the unit cube: one coordinate for each parameter or share, in the space's order. */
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
  /** The parameters that take several axes. */
  readonly shares: readonly Shares[];
  private readonly order: number[];

  constructor(readonly space: AnySpace) {
    const [axes, shares]: [AnyAxis[], Shares[]] = [(this.axes = []), (this.shares = [])];
    for (const [name, parameter] of Object.entries(space)) {
      if (parameter.type === 'shares') {
        shares.push(new Shares(name, parameter, axes.length));
        axes.push(...shares.at(-1)!.axes);
      } else axes.push(axisOf(name, parameter));
    }
    this.centre = axes.map((axis) => snap(axis, 0.5));
    this.size = axes.reduce((product, axis) => product * axis.size, 1);
    this.order = parentsFirst(space).flatMap((name) =>
      axes.flatMap(({ owner }, d) => (owner === name ? d : [])),
    );

    const requirements: Requirement[][] = [];
    for (const d of this.order) {
      const all = Object.entries(axes[d].parameter.when ?? {}).flatMap(([name, wanted]) => {
        const parent = axes.findIndex(({ owner }) => owner === name);
        const axis = axes[parent] as DiscreteAxis;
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

  /** The setting at a point, without its inactive parameters. Its lists and objects are the space's own. */
  decode(point: Point): AnyParams {
    const params: Record<string, Value> = {};
    this.axes.forEach((axis, d) => {
      if (this.isActive(d, point)) params[axis.owner] = axis.valueAt(point[d]);
    });
    for (const shares of this.shares) {
      if (shares.name in params) params[shares.name] = shares.valueOf(shares.at(point));
    }
    return params as AnyParams;
  }

  /** The point of a valid setting. Inactive parameters lie at the centre. */
  encode(params: Values): Point {
    return this.axes.map((axis, d) => axis.unitOf(axis.valueIn(params)) ?? this.centre[d]);
  }

  /** Text that two checked settings share only if they are the same. */
  keyOf(params: Values): string {
    // An inactive parameter reads as null, which its parents' values tell from a real null.
    return JSON.stringify(this.axes.map((axis) => axis.valueIn(params)));
  }

  /**
   * Moves a point to where its setting lies, so that equal settings have equal points. A share on
   * one of the `held` axes keeps its value, and the other shares make room for it.
   */
  snap(point: Point, held?: readonly number[]): Point {
    const snapped = [];
    for (let d = 0; d < this.axes.length; d++) {
      snapped.push(this.isActive(d, point) ? snap(this.axes[d], point[d]) : this.centre[d]);
    }
    for (const shares of this.shares) {
      if (this.isActive(shares.first, point)) shares.snap(snapped, held);
    }
    return snapped;
  }

  /** Checks a setting that a user gave, and returns it without its inactive parameters. */
  check(owner: string, given: unknown): AnyParams {
    checkKeys(owner, given, Object.keys(this.space), 'parameter');
    const values = given as Values;
    const point = this.encode(values);
    const params: Record<string, Value | undefined> = this.decode(point);
    for (const d of this.order) {
      const axis = this.axes[d];
      const value = values[axis.owner];
      if (!this.isActive(d, point)) continue;
      const shares = this.shares.find(({ name }) => name === axis.owner);
      if (shares) {
        if (d === shares.first) params[shares.name] = shares.check(owner, value);
      } else if (axis.unitOf(value) === undefined) {
        throw new InputError(
          `${owner}: ${axis.name} must be ${axis.description}, got ${show(value)}.`,
        );
      } else if (axis.size === Infinity) {
        // The way through the cube could change a continuous value's last digit.
        params[axis.name] = (value as number) + 0;
      }
    }
    return params as AnyParams;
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
  if (isDiscrete(axis)) return axis.unitAt(axis.indexAt(unit));
  return unit < axis.floor ? axis.floor / 2 : Math.min(1, unit);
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
