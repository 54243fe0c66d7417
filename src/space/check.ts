import {
  checkFinite,
  checkKeys,
  checkOneOf,
  checkPositive,
  isRecord,
  suggest,
} from '../input/checks.js';
import { InputError, show } from '../input/errors.js';
import { axisOf, stepsBetween } from './axis.js';
import type { Condition, ListParameter, Parameter, RangeParameter, Space, Value } from './types.js';

export const MAX_PARAMETERS = 200;
export const MAX_LIST_VALUES = 10_000;
/** Beyond this, neighbouring values of a range could not be told apart in the unit cube. */
const MAX_RANGE_VALUES = 1e12;

const TYPES = ['float', 'int', 'ordered', 'choice'] as const;

/** Checks a space and returns its JSON form, with every default left out so that equals compare equal. */
export function checkSpace(space: unknown): Space {
  if (!isRecord(space) || Object.keys(space).length === 0) {
    throw new InputError(
      `space must name at least one parameter, got ${show(space)}. Try { learningRate: float(1e-5, 1, { log: true }) }.`,
    );
  }
  const entries = Object.entries(space);
  if (entries.length > MAX_PARAMETERS) {
    throw new InputError(
      `A space holds at most ${MAX_PARAMETERS} parameters, got ${entries.length}.`,
    );
  }
  const plain = new Map(entries.map(([name, given]) => [name, checkParameter(name, given)]));
  const checked = Object.fromEntries(
    entries.map(([name, given]) => {
      const when = checkCondition(name, (given as Parameter).when, plain);
      return [name, { ...plain.get(name)!, ...(when && { when }) }];
    }),
  );
  parentsFirst(checked);
  return checked;
}

/** The parameters' names, each after those that its condition mentions. */
export function parentsFirst(space: Space): string[] {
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

function checkParameter(name: string, given: unknown): Parameter {
  if (name === '' || name in Object.prototype) {
    throw new InputError(`A parameter cannot be named ${show(name)}. Pick another name.`);
  }
  if (!isRecord(given) || given.type === undefined) {
    const hint = Array.isArray(given) ? ` Try choice(${show(given)}).` : '';
    throw new InputError(
      `${name}: expected float(), int(), ordered(), choice() or an object with a type, got ${show(given)}.${hint}`,
    );
  }
  const type = checkOneOf(`${name}: type`, given.type, TYPES);
  return type === 'float' || type === 'int'
    ? checkRange(name, type, given)
    : checkList(name, type, given);
}

function checkRange(
  name: string,
  type: 'float' | 'int',
  given: Record<string, unknown>,
): RangeParameter {
  checkKeys(name, given, ['type', 'low', 'high', 'log', 'step', 'when']);
  // Adding 0 turns -0 into 0, as JSON would.
  const low = checkFinite(`${name}: low`, given.low) + 0;
  const high = checkFinite(`${name}: high`, given.high) + 0;
  const step = given.step === undefined ? undefined : checkPositive(`${name}: step`, given.step);
  const { log = false } = given;
  if (typeof log !== 'boolean') {
    throw new InputError(`${name}: log must be true or false, got ${show(log)}.`);
  }
  if (low > high) {
    throw new InputError(
      `${name}: low must not be above high, got ${low} and ${high}. Try ${type}(${high}, ${low}).`,
    );
  }
  if (log && low <= 0) {
    const start =
      type === 'int' ? 1 : (step ?? Number((Math.abs(high || 1) * 1e-6).toPrecision(1)));
    throw new InputError(
      `${name}: a log range must start above 0, got ${low}. Try ${type}(${start}, ${Math.max(high, start)}, { log: true }).`,
    );
  }
  const fraction = [low, high, step ?? 1].find((number) => !Number.isSafeInteger(number));
  if (type === 'int' && fraction !== undefined) {
    throw new InputError(`${name}: int needs whole numbers, got ${fraction}. Use float instead.`);
  }
  if (type === 'int' || step) checkSteps(name, low, high, step ?? 1);
  const stepped = step && !(type === 'int' && step === 1);
  return { type, low, high, ...(log && { log }), ...(stepped && { step }) };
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
): ListParameter {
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
  const values = new Set<Value>();
  for (const value of given.values as unknown[]) {
    if (!isValue(value)) {
      throw new InputError(
        `${name}: a value must be a string, a finite number, a boolean or null, got ${show(value)}. List names here, and look the real values up by name.`,
      );
    }
    if (values.has(value)) {
      throw new InputError(`${name}: ${show(value)} is listed twice. Remove the duplicate.`);
    }
    values.add(value);
  }
  return { type, values: [...values] };
}

function isValue(value: unknown): value is Value {
  return value === null || ['string', 'boolean'].includes(typeof value) || Number.isFinite(value);
}

function checkCondition(
  name: string,
  when: unknown,
  space: Map<string, Parameter>,
): Condition | undefined {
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
    const axis = axisOf(parent, parameter);
    if (axis.size === Infinity) {
      throw new InputError(
        `${name}: a condition needs a parameter with separate values, but ${parent} is continuous. Give it a step.`,
      );
    }
    const values: unknown[] = Array.isArray(wanted) ? wanted : [wanted];
    for (const value of values.length > 0 ? values : [undefined]) {
      if (axis.unitOf(value) === undefined) {
        throw new InputError(
          `${name}: its condition can never hold, since ${parent} is ${axis.description} and never ${show(value)}.`,
        );
      }
    }
    return [parent, [...new Set(values)] as Value[]] as const;
  });
  return Object.fromEntries(entries);
}
