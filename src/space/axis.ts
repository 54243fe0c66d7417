import { show } from '../input/errors.js';
import type {
  AnyCondition,
  AxisParameter,
  ListParameter,
  RangeParameter,
  Value,
  Values,
} from './types.js';
import { contentOf, isValue } from './values.js';

type Range = RangeParameter<AnyCondition>;

/** One parameter, or one share of a parameter, laid along the interval from 0 to 1. */
export interface Axis {
  /** The parameter's name, or for a share, a name like `mix.web`. */
  readonly name: string;
  /** The parameter's name. */
  readonly owner: string;
  readonly parameter: AxisParameter;
  /** How many values there are: Infinity on a continuous axis. */
  readonly size: number;
  /** False for a choice, where position says nothing of likeness. */
  readonly ordered: boolean;
  /** What the values are, for an error message. */
  readonly description: string;
  valueAt(unit: number): Value;
  /** Where a value lies, or undefined if it is not one of this axis's. */
  unitOf(value: unknown): number | undefined;
  /** This axis's value in a setting, or undefined where it is inactive. */
  valueIn(params: Values): Value | undefined;
}

export interface ContinuousAxis extends Axis {
  /** The narrowest interval whose ends still give different floating-point values. */
  readonly resolution: number;
  /** All that lies below this is one value: the 0 that a range holds as well. */
  readonly floor: number;
}

/** Value i owns the slot from `edge(i)` to `edge(i + 1)`. */
export interface DiscreteAxis extends Axis {
  edge(index: number): number;
  indexAt(unit: number): number;
  unitAt(index: number): number;
}

export type AnyAxis = ContinuousAxis | DiscreteAxis;

export function isDiscrete(axis: AnyAxis): axis is DiscreteAxis {
  return axis.size !== Infinity;
}

/** How an axis lays out its values, whatever it is called. */
type Scale<A extends Axis> = Omit<A, 'name' | 'owner' | 'parameter' | 'valueIn'>;

export function axisOf(name: string, parameter: AxisParameter): AnyAxis {
  return { name, owner: name, parameter, valueIn: (params) => params[name], ...scaleOf(parameter) };
}

function scaleOf(parameter: AxisParameter): Scale<ContinuousAxis> | Scale<DiscreteAxis> {
  if ('values' in parameter) return listScale(parameter);
  const { type, low, high, step, zero } = parameter;
  if (type === 'int' || step || low === high) {
    return zero ? steppedWithZero(steppedScale(parameter)) : steppedScale(parameter);
  }
  return zero ? continuousWithZero(continuousScale(parameter)) : continuousScale(parameter);
}

/** How many steps lead from one number to another: a whole number if it is one but for rounding. */
export function stepsBetween(from: number, to: number, step: number): number {
  const steps = (to - from) / step;
  const slack = (4 * Number.EPSILON * Math.max(Math.abs(from), Math.abs(to))) / step;
  return Math.abs(steps - Math.round(steps)) <= Math.min(0.01, 1e-9 + slack)
    ? Math.round(steps) + 0
    : steps;
}

const clamp = (value: number, low: number, high: number) => Math.min(high, Math.max(low, value));

function continuousScale({ low, high, log }: Range): Scale<ContinuousAxis> {
  // Halved, so that the widest ranges do not overflow.
  const scale = (value: number) => (log ? Math.log(value) : value) / 2;
  const [start, end] = [scale(low), scale(high)];
  const magnitude = Math.max(Math.abs(start), Math.abs(end), log ? 1 : 0);
  return {
    size: Infinity,
    floor: 0,
    ordered: true,
    description: `a number from ${low} to ${high}`,
    resolution: 16 * Number.EPSILON * Math.max(1, magnitude / (end - start)),
    valueAt(unit) {
      if (unit <= 0 || unit >= 1) return unit <= 0 ? low : high;
      const scaled = 2 * (start * (1 - unit) + end * unit);
      return clamp(withoutRoundingError(log ? Math.exp(scaled) : scaled), low, high);
    },
    unitOf: (value) =>
      typeof value === 'number' && value >= low && value <= high
        ? clamp((scale(value) - start) / (end - start) || 0, 0, 1)
        : undefined,
  };
}

/** Turns 0.0010000000000000002 into 0.001, and leaves other numbers alone. */
function withoutRoundingError(value: number): number {
  const round = Number(value.toPrecision(8));
  return Math.abs(round - value) <= 16 * Number.EPSILON * Math.abs(value) ? round : value;
}

type Slots = Pick<DiscreteAxis, 'size' | 'edge' | 'indexAt' | 'unitAt'>;

function evenSlots(size: number): Slots {
  return {
    size,
    edge: (index) => index / size,
    indexAt: (unit) => clamp(Math.floor(unit * size), 0, size - 1),
    unitAt: (index) => (index + 0.5) / size,
  };
}

/** Slots that meet halfway between neighbouring values' logarithms. */
function logSlots(size: number, low: number, step: number): Slots {
  const logAt = (index: number) => Math.log1p((index * step) / low);
  const start = -logAt(1) / 2;
  const span = 1.5 * logAt(size - 1) - logAt(size - 2) / 2 - start;
  const unitAt = (index: number) => (logAt(index) - start) / span;
  const edge = (index: number) =>
    index <= 0 ? 0 : index >= size ? 1 : (unitAt(index - 1) + unitAt(index)) / 2;
  return {
    size,
    edge,
    unitAt,
    indexAt(unit) {
      const below = clamp(Math.floor((Math.expm1(start + unit * span) * low) / step), 0, size - 2);
      return unit < edge(below + 1) ? below : below + 1;
    },
  };
}

function steppedScale({ low, high, log, step = 1 }: Range): Scale<DiscreteAxis> {
  const size = stepsBetween(low, high, step) + 1;
  const slots = log && size > 1 ? logSlots(size, low, step) : evenSlots(size);
  const decimals = Math.max(decimalsOf(low), decimalsOf(step));
  return {
    ...slots,
    ordered: true,
    description: size === 1 ? `${low}` : `a number from ${low} to ${high} in steps of ${step}`,
    valueAt(unit) {
      const index = slots.indexAt(unit);
      if (index === size - 1) return high;
      const value = low + index * step;
      // Rounding to the decimals that the user wrote makes three steps of 0.1 exactly 0.3.
      return decimals > 100 ? value : Number(value.toFixed(decimals)) + 0;
    },
    unitOf(value) {
      const index = typeof value === 'number' ? stepsBetween(low, value, step) : NaN;
      return Number.isInteger(index) && index >= 0 && index < size
        ? slots.unitAt(index)
        : undefined;
    },
  };
}

function decimalsOf(value: number): number {
  const [digits, exponent] = value.toExponential().split('e');
  return Math.max(0, (digits.split('.')[1]?.length ?? 0) - Number(exponent));
}

/** The room that 0 gets beside a range. Two splits in three make it a cell of the partition. */
const ZERO_SLOT = 1 / 9;

/** Moves a scale up, to leave 0 a slot of this width below it. */
function withZero(scale: Scale<Axis>, slot: number) {
  const lift = (unit: number) => (unit === 1 ? 1 : slot + (1 - slot) * unit);
  const lower = (unit: number) => (unit - slot) / (1 - slot);
  return {
    lift,
    lower,
    shared: {
      ordered: true,
      description: `0 or ${scale.description}`,
      valueAt: (unit: number) => (unit < slot ? 0 : scale.valueAt(lower(unit))),
      unitOf(value: unknown) {
        const unit = scale.unitOf(value);
        return value === 0 ? slot / 2 : unit === undefined ? undefined : lift(unit);
      },
    },
  };
}

function continuousWithZero(scale: Scale<ContinuousAxis>): Scale<ContinuousAxis> {
  return { ...scale, ...withZero(scale, ZERO_SLOT).shared, floor: ZERO_SLOT };
}

function steppedWithZero(scale: Scale<DiscreteAxis>): Scale<DiscreteAxis> {
  const size = scale.size + 1;
  const slot = Math.max(ZERO_SLOT, 1 / size);
  const { lift, lower, shared } = withZero(scale, slot);
  return {
    ...shared,
    size,
    edge: (index) => (index <= 0 ? 0 : lift(scale.edge(index - 1))),
    indexAt: (unit) => (unit < slot ? 0 : 1 + scale.indexAt(lower(unit))),
    unitAt: (index) => (index === 0 ? slot / 2 : lift(scale.unitAt(index - 1))),
  };
}

function listScale({ type, values }: ListParameter<Value, AnyCondition>): Scale<DiscreteAxis> {
  const slots = evenSlots(values.length);
  const units = new Map(values.map((value, i) => [contentOf(value), slots.unitAt(i)]));
  return {
    ...slots,
    ordered: type === 'ordered',
    description: `one of ${values.slice(0, 20).map(show).join(', ')}${values.length > 20 ? ', ...' : ''}`,
    valueAt: (unit) => values[slots.indexAt(unit)],
    unitOf: (value) => (isValue(value) ? units.get(contentOf(value)) : undefined),
  };
}
