// The `parameters` of a Weights & Biases sweep, as a space.
import {
  checkFinite,
  checkKeys,
  checkOneOf,
  checkPositive,
  isRecord,
} from '../../src/input/checks.js';
import { InputError, show } from '../../src/input/errors.js';
import { checkSpace } from '../../src/space/check.js';
import { formatParameter } from '../../src/space/short-form.js';
import type { AnyParameter, AnySpace, Value } from '../../src/space/types.js';
import { contentOf } from '../../src/space/values.js';
import type { Document, Path } from '../../tuners/command/document.js';

type Given = Record<string, unknown>;
type Ends = [low: number, high: number];

const KEYS = [
  'value',
  'values',
  'probabilities',
  'distribution',
  'min',
  'max',
  'q',
  'mu',
  'sigma',
  'a',
  'b',
];
/** A normal distribution is searched this many standard deviations to either side. */
const SIGMAS = 3;

const bounds = ({ min, max }: Given): Ends => [checkFinite('min', min), checkFinite('max', max)];
const bell = ({ mu = 0, sigma = 1 }: Given): Ends => {
  const [mean, reach] = [checkFinite('mu', mu), SIGMAS * checkPositive('sigma', sigma)];
  return [mean - reach, mean + reach];
};
const raised = (ends: Ends) => ends.map(Math.exp) as Ends;

/** Each may also have `q_` before it. Those that are `shaped` prefer some values, which a range cannot. */
const RANGES: Record<string, { ends: (given: Given) => Ends; log?: true; shaped?: true }> = {
  uniform: { ends: bounds },
  log_uniform_values: { ends: bounds, log: true },
  log_uniform: { ends: (given) => raised(bounds(given)), log: true },
  inv_log_uniform_values: { ends: bounds, log: true },
  inv_log_uniform: {
    ends: (given) =>
      raised(
        bounds(given)
          .map((end) => -end)
          .reverse() as Ends,
      ),
    log: true,
  },
  normal: { ends: bell, shaped: true },
  log_normal: { ends: (given) => raised(bell(given)), log: true, shaped: true },
  beta: { ends: () => [0, 1], shaped: true },
};
const DISTRIBUTIONS = ['constant', 'categorical', 'int_uniform'].concat(
  Object.keys(RANGES).flatMap((name) => (name.startsWith('inv') ? name : [name, `q_${name}`])),
);

/** A nested parameter gets a dotted name. `unserved` is told of whatever is only approximated. */
export function readSweepParameters(
  document: Document,
  given: unknown,
  unserved: (what: string) => void,
) {
  const space: Record<string, AnyParameter> = {};
  const paths: Record<string, string[]> = {};
  const visit = (parameters: unknown, at: Path, keys: string[]): void => {
    if (!isRecord(parameters) || Object.keys(parameters).length === 0) {
      throw new InputError(`parameters must name at least one parameter, got ${show(parameters)}.`);
    }
    for (const [key, each] of Object.entries(parameters)) {
      const [name, path] = [[...keys, key].join('.'), [...at, key]];
      document.at(path, () => {
        if (isRecord(each) && 'parameters' in each)
          return visit(each.parameters, [...path, 'parameters'], [...keys, key]);
        if (Object.hasOwn(space, name))
          throw new InputError(`${show(name)} is given twice. Keep one.`);
        checkKeys(name, each, KEYS, 'key');
        // To W&B, 0 to 1 holds two values and 0.0 to 1.0 holds all between.
        const isWhole = ['min', 'max'].every((end) =>
          /^[-+]?\d+$/.test(document.typed([...path, end]) ?? ''),
        );
        const parameter = parameterOf(each as Given, isWhole, (what) =>
          unserved(`${name}: ${what}`),
        );
        Object.assign(space, checkSpace({ [name]: parameter }));
        paths[name] = [...keys, key];
      });
    }
  };
  document.at(['parameters'], () => visit(given, ['parameters'], []));
  return { space: space as AnySpace, paths };
}

function parameterOf(
  given: Given,
  isWhole: boolean,
  unserved: (what: string) => void,
): AnyParameter {
  if (given.distribution !== undefined)
    checkOneOf('distribution', given.distribution, DISTRIBUTIONS);
  if ('value' in given) return { type: 'choice', values: [given.value as Value] };
  if ('values' in given) {
    if (given.probabilities) unserved('probabilities, as every value is searched alike');
    return listOf(given.values);
  }
  if (!('distribution' in given || 'min' in given) || /^c/.test(String(given.distribution))) {
    throw new InputError(`a parameter needs a value, values, or min and max, got ${show(given)}.`);
  }
  const { distribution = isWhole ? 'int_uniform' : 'uniform' } = given as { distribution?: string };
  const { ends, log, shaped } = RANGES[distribution.replace(/^(q|int)_/, '')];
  const q = /^(q|int)_/.test(distribution) ? checkPositive('q', given.q ?? 1) : undefined;
  const parameter = rangeOf(ends(given), log, q);
  if (shaped)
    unserved(`the shape of ${distribution}; it is searched as ${formatParameter(parameter)}`);
  return parameter;
}

/** Numbers are put in order, which tells the search that neighbours are alike. */
function listOf(given: unknown): AnyParameter {
  if (!Array.isArray(given)) throw new InputError(`values must be a list, got ${show(given)}.`);
  const values = [
    ...new Map((given as Value[]).map((value) => [contentOf(value), value])).values(),
  ];
  if (values.length < 3 || !values.every((value) => typeof value === 'number'))
    return { type: 'choice', values };
  return { type: 'ordered', values: values.sort((a, b) => a - b) };
}

/** With `q`, W&B rounds each value to a multiple of it, the ends too. */
function rangeOf(ends: Ends, log: true | undefined, q: number | undefined): AnyParameter {
  const [low, high] = ends.map((end) =>
    Number((q ? Math.round(end / q) * q : end).toPrecision(12)),
  );
  if (low === high) return { type: 'choice', values: [low] };
  const type = Number.isInteger(q) ? 'int' : 'float';
  const step = q && q !== 1 ? { step: q } : {};
  if (!log) return { type, low, high, ...step };
  if (q && low === 0)
    return high === q
      ? { type: 'choice', values: [0, q] }
      : { type, low: q, high, log, zero: true, ...step };
  return { type, low, high, log, ...step };
}
