import { checkKeys, checkOneOf, isRecord } from '../../input/checks.js';
import { InputError } from '../../input/errors.js';
import type { Allowed } from '../allowed.js';
import type { History } from '../history.js';
import type { Algorithm, AlgorithmKind } from './algorithm.js';
import { stochasticDoo } from './doo.js';
import { grid } from './grid.js';
import { guided } from './guided/guided.js';
import type { AlgorithmName, AlgorithmSpec, OptionsByAlgorithm } from './options.js';
import { random } from './random.js';
import { soo } from './soo.js';
import { stosoo } from './stosoo.js';

const KINDS: { [Name in AlgorithmName]: AlgorithmKind<OptionsByAlgorithm[Name]> } = {
  guided,
  stosoo,
  soo,
  'stochastic-doo': stochasticDoo,
  random,
  grid,
};

export const ALGORITHMS = Object.keys(KINDS) as AlgorithmName[];

const kindOf = (name: AlgorithmName) => KINDS[name] as AlgorithmKind<Record<string, unknown>>;

export function checkAlgorithm(given: unknown = 'guided', objectives: number): AlgorithmSpec {
  const { name: asked, ...rest } = isRecord(given) ? given : { name: given };
  const name = checkOneOf('algorithm', asked, ALGORITHMS);
  const kind = kindOf(name);
  if (objectives > 1 && !kind.severalObjectives) {
    const able = ALGORITHMS.filter((other) => KINDS[other].severalObjectives);
    throw new InputError(
      `The ${name} algorithm serves one objective. For several, use one of: ${able.join(', ')}.`,
    );
  }
  const options: Record<string, unknown> = rest;
  checkKeys(`algorithm ${name}`, options, Object.keys(kind.options));
  const checked = Object.entries(kind.options)
    .filter(([key]) => options[key] !== undefined || kind.required?.includes(key))
    .map(([key, check]) => [key, check(`algorithm.${key}`, options[key])]);
  return { name, ...Object.fromEntries(checked) } as AlgorithmSpec;
}

export function createAlgorithm(
  spec: AlgorithmSpec,
  history: History,
  allowed: Allowed,
): Algorithm {
  return kindOf(spec.name).create({ ...spec }, history, allowed);
}
