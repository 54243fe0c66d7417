import { show } from '../input/errors.js';
import type { ListParameter, Parameter, RangeParameter, Value } from './types.js';

/** One parameter, laid along the interval from 0 to 1. */
export interface Axis {
  readonly name: string;
  readonly parameter: Parameter;
  /** How many values there are: Infinity on a continuous axis. */
  readonly size: number;
  /** False for a choice, where position says nothing of likeness. */
  readonly ordered: boolean;
  /** What the values are, for an error message. */
  readonly description: string;
  valueAt(unit: number): Value;
  /** Where a value lies, or undefined if it is not one of this axis's. */
  unitOf(value: unknown): number | undefined;
}

export interface ContinuousAxis extends Axis {
  /** The narrowest interval whose ends still give different floating-point values. */
  readonly resolution: number;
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

export function axisOf(name: string, parameter: Parameter): AnyAxis {
  if ('values' in parameter) return listAxis(name, parameter);
  const { type, low, high, step } = parameter;
  return type === 'int' || step || low === high
    ? steppedAxis(name, parameter)
    : continuousAxis(name, parameter);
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

function continuousAxis(name: string, parameter: RangeParameter): ContinuousAxis {
  const { low, high, log } = parameter;
  // Halved, so that the widest ranges do not overflow.
  const scale = (value: number) => (log ? Math.log(value) : value) / 2;
  const [start, end] = [scale(low), scale(high)];
  const magnitude = Math.max(Math.abs(start), Math.abs(end), log ? 1 : 0);
  return {
    name,
    parameter,
    size: Infinity,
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

function steppedAxis(name: string, parameter: RangeParameter): DiscreteAxis {
  const { low, high, log, step = 1 } = parameter;
  const size = stepsBetween(low, high, step) + 1;
  const slots = log && size > 1 ? logSlots(size, low, step) : evenSlots(size);
  const decimals = Math.max(decimalsOf(low), decimalsOf(step));
  return {
    ...slots,
    name,
    parameter,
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

function listAxis(name: string, parameter: ListParameter): DiscreteAxis {
  const { values } = parameter;
  const slots = evenSlots(values.length);
  const units = new Map<unknown, number>(values.map((value, i) => [value, slots.unitAt(i)]));
  return {
    ...slots,
    name,
    parameter,
    ordered: parameter.type === 'ordered',
    description: `one of ${values.slice(0, 20).map(show).join(', ')}${values.length > 20 ? ', ...' : ''}`,
    valueAt: (unit) => values[slots.indexAt(unit)],
    unitOf: (value) => units.get(value),
  };
}
