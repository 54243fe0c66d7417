import { isRecord } from '../input/checks.js';
import { InputError, show } from '../input/errors.js';
import type {
  AnyCondition,
  ListParameter,
  RangeParameter,
  SharesParameter,
  Value,
} from './types.js';

// These only build plain data. A search checks it, since only then is the parameter's name known.

/**
 * Keeps T from being inferred from where the parameter is put. The built-in `NoInfer` stays wrapped
 * around an object type, which leaves `Params` unresolved and overflows the compiler's stack.
 */
type Settled<T> = [T][T extends unknown ? 0 : never];

export interface ParameterOptions<When extends AnyCondition = AnyCondition> {
  /** The parameter exists only when this holds, as in `{ optimizer: 'sgd' }`. */
  when?: When;
}

export interface RangeOptions<
  When extends AnyCondition = AnyCondition,
> extends ParameterOptions<When> {
  /** Search by ratios rather than differences, as suits a learning rate. Needs `low` above 0. */
  log?: boolean;
  /** Use only `low`, `low + step`, … up to `high`. */
  step?: number;
  /** Try 0 as well, which a log range cannot reach: for a penalty that may be best left out. */
  zero?: boolean;
}

/**
 * A real number from `low` to `high`.
 * @example float(1e-5, 1, { log: true })
 */
export function float<const When extends AnyCondition = undefined>(
  low: number,
  high: number,
  options?: RangeOptions<When>,
): RangeParameter<Settled<When>> {
  return { type: 'float', low, high, ...optionsOf('float', options) };
}

/**
 * A whole number from `low` to `high`, both included.
 * @example int(8, 256, { log: true })
 */
export function int<const When extends AnyCondition = undefined>(
  low: number,
  high: number,
  options?: RangeOptions<When>,
): RangeParameter<Settled<When>> {
  return { type: 'int', low, high, ...optionsOf('int', options) };
}

/**
 * One of a list whose neighbours are alike.
 * @example ordered([16, 32, 64])
 */
export function ordered<const V extends Value, const When extends AnyCondition = undefined>(
  values: readonly V[],
  options?: ParameterOptions<When>,
): ListParameter<Settled<V>, Settled<When>> {
  return { type: 'ordered', values, ...optionsOf('ordered', options) };
}

/**
 * One of a list with no order.
 * @example choice(['relu', 'tanh'])
 * @example choice([[64], [64, 32]])
 */
export function choice<const V extends Value, const When extends AnyCondition = undefined>(
  values: readonly V[],
  options?: ParameterOptions<When>,
): ListParameter<Settled<V>, Settled<When>> {
  return { type: 'choice', values, ...optionsOf('choice', options) };
}

/**
 * Numbers from 0 to 1 that sum to 1: an object with the given names, or a list of the given length.
 * @example shares(['web', 'code', 'books'])
 * @example shares(10)
 */
export function shares<
  const Of extends number | readonly string[],
  const When extends AnyCondition = undefined,
>(of: Of, options?: ParameterOptions<When>): SharesParameter<Settled<Of>, Settled<When>> {
  return { type: 'shares', of, ...optionsOf('shares', options) };
}

/** Spreading would silently drop the third argument of `float(0, 1, 0.1)`. */
function optionsOf<T extends object>(type: string, options: T | undefined): T | undefined {
  if (options === undefined || isRecord(options)) return options;
  const example =
    type === 'float' || type === 'int' ? '(1, 9, { step: 2, log: true })' : "(['a', 'b'])";
  throw new InputError(
    `${type}: options must be an object, got ${show(options)}. Write it like ${type}${example}.`,
  );
}
