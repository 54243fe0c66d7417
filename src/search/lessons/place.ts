import type { Axis } from '../../space/axis.js';
import type { Value } from '../../space/types.js';

/** How far beyond an end, in lengths of the axis, a value can lie. Farther off, it says no less. */
const REACH = 2;
/** Where 0 lies for a log range: the smallest values of such a range usually act much like it. */
const LOG_OF_ZERO = -0.1;
/** A choice that this space does not list, and which so differs from all that it does. */
const UNLISTED = -1;

/**
 * Where another study's value lies along an axis of this one. Its range may have been wider or
 * finer, so the place can lie between two values or beyond an end. Undefined if there is none.
 */
export function placeOf(axis: Axis, value: Value): number | undefined {
  const own = axis.unitOf(value);
  if (own !== undefined) return own;
  if (!axis.ordered) return UNLISTED;
  const { parameter } = axis;
  const marks = 'values' in parameter ? parameter.values : [parameter.low, parameter.high];
  if (!isNumber(value) || !marks.every(isNumber)) return undefined;

  const log = 'log' in parameter;
  if (log && value <= 0) return LOG_OF_ZERO;
  const sorted = marks.toSorted((a, b) => a - b);
  const next = sorted.findIndex((mark, i) => i > 0 && (mark > value || i === sorted.length - 1));
  const ends = sorted.slice(next - 1, next + 1);
  const [from, to, at] = [...ends, value].map((number) => (log ? Math.log(number) : number));
  const [start, end] = ends.map((mark) => axis.unitOf(mark)!);
  const unit = start + ((end - start) * (at - from)) / (to - from);
  // Below a range that holds 0 as well, there is only the way to 0.
  const least = 'zero' in parameter ? axis.unitOf(0)! : -REACH;
  return Number.isNaN(unit) ? undefined : Math.min(1 + REACH, Math.max(least, unit));
}

const isNumber = (value: unknown): value is number => Number.isFinite(value);
