import {
  checkFinite,
  checkInteger,
  checkKeys,
  checkOneOf,
  checkPositive,
  isRecord,
  suggest,
} from '../input/checks.js';
import { InputError, show } from '../input/errors.js';
import { axisOf, stepsBetween, type Axis } from './axis.js';
import { Shares } from './shares.js';
import type {
  AnyCondition,
  AnyParameter,
  AnySpace,
  ListParameter,
  RangeParameter,
  SharesParameter,
  Value,
} from './types.js';
import { contentOf, copyOf, isTextOf, isValue } from './values.js';

export const MAX_PARAMETERS = 200;
export const MAX_LIST_VALUES = 10_000;
/** Beyond this, neighbouring values of a range could not be told apart in the unit cube. */
const MAX_RANGE_VALUES = 1e12;

export const TYPES = ['float', 'int', 'ordered', 'choice', 'shares'] as const;

/** Checks a space and returns its JSON form, with every default left out so that equals compare equal. */
export function checkSpace(space: unknown): AnySpace {
  if (!isRecord(space) || Object.keys(space).length === 0) {
    throw new InputError(
      `space must name at least one parameter, got ${show(space)}. Try { learningRate: float(1e-5, 1, { log: true }) }.`,
    );
  }
  const entries = Object.entries(space);
  const plain = new Map(entries.map(([name, given]) => [name, checkParameter(name, given)]));
  checkAxes(plain);
  const checked = Object.fromEntries(
    entries.map(([name, given]) => {
      const when = checkCondition(name, (given as AnyParameter).when, plain);
      return [name, { ...plain.get(name)!, ...(when && { when }) }];
    }),
  );
  parentsFirst(checked);
  return checked;
}

/** Each share counts as a parameter, and reports and commands know it by a name like `mix.web`. */
function checkAxes(space: Map<string, AnyParameter>): void {
  const names = [...space].flatMap(([name, parameter]) =>
    parameter.type === 'shares' ? new Shares(name, parameter, 0).axes.map((it) => it.name) : name,
  );
  if (names.length > MAX_PARAMETERS) {
    const note = names.length > space.size ? ' Each share counts as one.' : '';
    throw new InputError(
      `A space holds at most ${MAX_PARAMETERS} parameters, got ${names.length}.${note}`,
    );
  }
  const twice = names.find((name, i) => names.indexOf(name) < i);
  if (twice) throw new InputError(`${twice} is also the name of a share. Rename one of the two.`);
}

/** The parameters' names, each after those that its condition mentions. */
export function parentsFirst(space: AnySpace): string[] {
  const order = new Set<string>();
  const visit = (name: string, path: string[]): void => {
    if (order.has(name)) return;
    if (path.includes(name)) {
      throw new InputError(
        `Conditions must not form a circle, got ${[...path, name].join(' -> ')}.`,
      );
    }
    for (const parent of Object.keys(space[name].when ?? {})) visit(parent, [...path, name]);
    order.add(name);
  };
  for (const name of Object.keys(space)) visit(name, []);
  return [...order];
}

function checkParameter(name: string, given: unknown): AnyParameter {
  if (name === '' || name in Object.prototype) {
    throw new InputError(`A parameter cannot be named ${show(name)}. Pick another name.`);
  }
  if (!isRecord(given) || given.type === undefined) {
    const hint = Array.isArray(given) ? ` Try choice(${show(given)}).` : '';
    throw new InputError(
      `${name}: expected float(), int(), ordered(), choice(), shares() or an object with a type, got ${show(given)}.${hint}`,
    );
  }
  const type = checkOneOf(`${name}: type`, given.type, TYPES);
  if (type === 'shares') return checkShares(name, given);
  return type === 'float' || type === 'int'
    ? checkRange(name, type, given)
    : checkList(name, type, given);
}

function checkRange(
  name: string,
  type: 'float' | 'int',
  given: Record<string, unknown>,
): RangeParameter {
  checkKeys(name, given, ['type', 'low', 'high', 'log', 'step', 'zero', 'when']);
  // Adding 0 turns -0 into 0, as JSON would.
  const low = checkFinite(`${name}: low`, given.low) + 0;
  const high = checkFinite(`${name}: high`, given.high) + 0;
  const step = given.step === undefined ? undefined : checkPositive(`${name}: step`, given.step);
  const [log, zero] = ['log', 'zero'].map((option) => {
    const { [option]: value = false } = given;
    if (typeof value === 'boolean') return value;
    throw new InputError(`${name}: ${option} must be true or false, got ${show(value)}.`);
  });
  if (low > high) {
    throw new InputError(
      `${name}: low must not be above high, got ${low} and ${high}. Try ${type}(${high}, ${low}).`,
    );
  }
  if (log && low <= 0) {
    const start =
      type === 'int' ? 1 : (step ?? Number((Math.abs(high || 1) * 1e-6).toPrecision(1)));
    const more = low === 0 ? ' To try 0 as well, add zero: true.' : '';
    throw new InputError(
      `${name}: a log range must start above 0, got ${low}. Try ${type}(${start}, ${Math.max(high, start)}, { log: true }).${more}`,
    );
  }
  if (zero && low <= 0) {
    throw new InputError(
      `${name}: zero adds 0 to a range that starts above it, but this one starts at ${low}. Leave zero out.`,
    );
  }
  const fraction = [low, high, step ?? 1].find((number) => !Number.isSafeInteger(number));
  if (type === 'int' && fraction !== undefined) {
    throw new InputError(`${name}: int needs whole numbers, got ${fraction}. Use float instead.`);
  }
  if (type === 'int' || step) checkSteps(name, low, high, step ?? 1);
  const stepped = step && !(type === 'int' && step === 1);
  return { type, low, high, ...(log && { log }), ...(stepped && { step }), ...(zero && { zero }) };
}

function checkSteps(name: string, low: number, high: number, step: number): void {
  const steps = stepsBetween(low, high, step);
  if (steps >= MAX_RANGE_VALUES || Math.max(-low, high) + step / 2 === Math.max(-low, high)) {
    throw new InputError(
      `${name}: steps of ${step} from ${low} to ${high} are too many to tell apart (at most ${MAX_RANGE_VALUES.toExponential()}). Use a larger step, or float with none.`,
    );
  }
  if (!Number.isInteger(steps)) {
    const [below, above] = [Math.floor(steps), Math.ceil(steps)].map((count) =>
      Number((low + count * step).toPrecision(12)),
    );
    throw new InputError(
      `${name}: steps of ${step} from ${low} do not reach ${high}. End the range at ${below} or ${above}.`,
    );
  }
}

function checkList(
  name: string,
  type: 'ordered' | 'choice',
  given: Record<string, unknown>,
): ListParameter<Value> {
  checkKeys(name, given, ['type', 'values', 'when']);
  if (!Array.isArray(given.values) || given.values.length === 0) {
    throw new InputError(
      `${name}: ${type} needs a list of at least one value, got ${show(given.values)}. Try ${type}(['a', 'b']).`,
    );
  }
  if (given.values.length > MAX_LIST_VALUES) {
    throw new InputError(
      `${name}: a list holds at most ${MAX_LIST_VALUES} values, got ${given.values.length}. Use int for a long range.`,
    );
  }
  const values = new Map<string, Value>();
  for (const value of given.values as unknown[]) {
    if (!isValue(value)) {
      throw new InputError(
        `${name}: a value must be a string, a finite number, a boolean, null, or a list or plain object of those, got ${show(value)}. List names here, and look the real values up by name.`,
      );
    }
    if (values.has(contentOf(value))) {
      throw new InputError(`${name}: ${show(value)} is listed twice. Remove the duplicate.`);
    }
    values.set(contentOf(value), JSON.parse(JSON.stringify(value)) as Value);
  }
  return { type, values: [...values.values()] };
}

function checkShares(name: string, given: Record<string, unknown>): SharesParameter {
  checkKeys(name, given, ['type', 'of', 'when']);
  const { of } = given;
  if (typeof of === 'number') {
    return {
      type: 'shares',
      of: checkInteger(`${name}: the number of shares`, of, 2, MAX_PARAMETERS),
    };
  }
  const names = Array.isArray(of) ? [...(of as unknown[])] : [];
  if (names.length < 2 || !names.every((it) => typeof it === 'string')) {
    throw new InputError(
      `${name}: shares needs their number, or a list of two or more names, got ${show(of)}. Try shares(3) or shares(['web', 'code']).`,
    );
  }
  names.forEach((share, i) => {
    if (names.indexOf(share) < i) {
      throw new InputError(`${name}: ${show(share)} is listed twice. Remove the duplicate.`);
    }
    if (share === '' || share in Object.prototype) {
      throw new InputError(`${name}: a share cannot be named ${show(share)}. Pick another name.`);
    }
  });
  return { type: 'shares', of: names };
}

function checkCondition(
  name: string,
  when: unknown,
  space: Map<string, AnyParameter>,
): AnyCondition {
  if (when === undefined) return undefined;
  if (!isRecord(when) || Object.keys(when).length === 0) {
    throw new InputError(`${name}: when must look like { optimizer: 'sgd' }, got ${show(when)}.`);
  }
  const entries = Object.entries(when).map(([parent, wanted]) => {
    const parameter = space.get(parent);
    if (!parameter) {
      throw new InputError(
        `${name}: its condition mentions ${show(parent)}, which is no parameter. ${suggest(parent, [...space.keys()])}`,
      );
    }
    const axis = parameter.type === 'shares' ? undefined : axisOf(parent, parameter);
    if (!axis || axis.size === Infinity) {
      throw new InputError(
        `${name}: a condition needs a parameter with separate values, but ${parent} is continuous.${axis ? ' Give it a step.' : ''}`,
      );
    }
    const values = [wanted].flat().map((value) => meaningOf(value, axis));
    for (const value of values.length > 0 ? values : [undefined]) {
      if (axis.unitOf(value) === undefined) {
        const hint =
          axis.unitOf(wanted) === undefined
            ? ''
            : ` A list in a condition means any of its items, so write ${show([wanted])}.`;
        throw new InputError(
          `${name}: its condition can never hold, since ${parent} is ${axis.description} and never ${show(value)}.${hint}`,
        );
      }
    }
    const distinct = new Map(values.map((value) => [axis.unitOf(value), copyOf(value as Value)]));
    return [parent, [...distinct.values()]] as const;
  });
  return Object.fromEntries(entries);
}

/** A condition may name a list or an object by its text, which is all that a command line has. */
function meaningOf(wanted: unknown, axis: Axis): unknown {
  if (axis.unitOf(wanted) !== undefined || !('values' in axis.parameter)) return wanted;
  const matches = axis.parameter.values.filter((value) => isTextOf(wanted, value));
  return matches.length === 1 ? matches[0] : wanted;
}
