import {
  checkFinite,
  checkFunction,
  checkInteger,
  checkKeys,
  checkOneOf,
  isRecord,
} from '../input/checks.js';
import { InputError, show } from '../input/errors.js';
import { checkSpace } from '../space/check.js';
import type { AnySpace } from '../space/types.js';
import { checkAlgorithm } from './algorithms/registry.js';
import { checkBudget } from './budget.js';
import type { Definition } from './events.js';
import { isMetricName } from './extras.js';
import { freshSeed } from './random.js';
import type { EarlyStopping, Limit, SearchOptions } from './types.js';
import { checkUntil } from './until.js';

export type { Definition };

export const MAX_OBJECTIVES = 4;
const MAX_LIMITS = 16;
const HALVING_GRACE = 4;

export const SEARCH_OPTIONS = [
  'space',
  'direction',
  'objectives',
  'budget',
  'until',
  'seed',
  'algorithm',
  'noise',
  'constraint',
  'limits',
  'earlyStopping',
  'tryFirst',
  'knownResults',
  'learnFrom',
] as const satisfies (keyof SearchOptions)[];

/** Checks the search's own options, and ignores any others: the caller knows which it allows. */
export function defineSearch<S extends AnySpace>(options: SearchOptions<S>): Definition {
  const space = checkSpace(options.space);
  const objectives = checkObjectives(options.direction, options.objectives);
  const algorithm = checkAlgorithm(options.algorithm, objectives.length);
  if (options.constraint !== undefined) checkFunction('constraint', options.constraint);
  const noise = options.noise ?? (algorithm.name === 'soo' ? 'none' : 'auto');
  return {
    space,
    objectives,
    limits: checkLimits(options.limits ?? {}),
    budget: checkBudget(options.budget),
    seed: options.seed === undefined ? freshSeed() : checkFinite('seed', options.seed) + 0,
    algorithm,
    noise: checkOneOf('noise', noise, ['auto', 'none']),
    earlyStopping: checkEarlyStopping(options.earlyStopping, objectives.length),
    constrained: options.constraint !== undefined,
    ...(options.until !== undefined && {
      until: checkUntil(options.until, objectives.length, algorithm.name),
    }),
  };
}

const DIRECTIONS = ['minimize', 'maximize'] as const;

function checkObjectives(direction: unknown, objectives: unknown): Definition['objectives'] {
  if (objectives === undefined) {
    if (direction === undefined) {
      throw new InputError(
        "direction is required: 'minimize' for a loss, or 'maximize' for an accuracy.",
      );
    }
    return [{ name: 'score', direction: checkOneOf('direction', direction, DIRECTIONS) }];
  }
  if (direction !== undefined) {
    throw new InputError(
      'Give direction or objectives, not both: each objective has its own direction.',
    );
  }
  const entries = isRecord(objectives) ? Object.entries(objectives) : [];
  if (entries.length < 1 || entries.length > MAX_OBJECTIVES) {
    throw new InputError(
      `objectives must name 1 to ${MAX_OBJECTIVES} metrics, as in { accuracy: 'maximize', bytes: 'minimize' }, got ${show(objectives)}.`,
    );
  }
  return entries.map(([name, value]) => ({
    name: checkMetricName(name),
    direction: checkOneOf(`objectives.${name}`, value, DIRECTIONS),
  }));
}

function checkMetricName(name: string): string {
  if (isMetricName(name)) return name;
  throw new InputError(`A metric cannot be named ${show(name)}. Pick another name.`);
}

function checkLimits(limits: unknown): Record<string, Limit> {
  if (!isRecord(limits) || Object.keys(limits).length > MAX_LIMITS) {
    throw new InputError(
      `limits must name up to ${MAX_LIMITS} metrics, as in { bytes: { max: 200000 } }, got ${show(limits)}.`,
    );
  }
  const entries = Object.entries(limits).map(([name, given]) => {
    const owner = `limits.${checkMetricName(name)}`;
    const { min, max } = (isRecord(given) ? given : {}) as Limit;
    if (isRecord(given)) checkKeys(owner, given, ['min', 'max']);
    if (min === undefined && max === undefined) {
      throw new InputError(
        `${owner} needs a min or a max, as in { max: 200000 }, got ${show(given)}.`,
      );
    }
    const limit: Limit = {};
    if (min !== undefined) limit.min = checkFinite(`${owner}.min`, min);
    if (max !== undefined) limit.max = checkFinite(`${owner}.max`, max);
    if (min! > max!) {
      throw new InputError(`${owner}: min must not be above max, got ${min} and ${max}.`);
    }
    return [name, limit] as const;
  });
  return Object.fromEntries(entries);
}

function checkEarlyStopping(given: unknown, objectives: number): Definition['earlyStopping'] {
  if (given === false || (given === undefined && objectives > 1)) return false;
  if (objectives > 1) {
    throw new InputError(
      'earlyStopping ranks trials by one score, so it cannot serve several objectives. Leave it out.',
    );
  }
  const options = (given === true || given === undefined ? {} : given) as EarlyStopping;
  checkKeys('earlyStopping', options, ['grace', 'reduction']);
  const { reduction, grace = reduction === undefined ? undefined : HALVING_GRACE } = options;
  return {
    ...(grace !== undefined && { grace: checkInteger('earlyStopping.grace', grace, 1) }),
    ...(reduction !== undefined && {
      reduction: checkInteger('earlyStopping.reduction', reduction, 2),
    }),
  };
}
