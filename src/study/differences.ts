import { show } from '../input/errors.js';
import type { Definition } from '../search/definition.js';
import type { Parameter } from '../space/types.js';
import { canonical } from './canonical.js';
import type { Header } from './events.js';

/** How `given` differs from what a study was created with, in anything but the budget. */
export function differences(stored: Header, given: Header): string[] {
  const [was, now] = [stored.definition, given.definition];
  const spaces = changes(was.space, now.space).map((name) => {
    const [old, fresh] = [was.space[name], now.space[name]];
    if (old && fresh) return `${name} was ${describe(old)} and is now ${describe(fresh)}`;
    return `the parameter ${name} was ${old ? 'removed' : 'added'}`;
  });
  const [before, after] = [optionsOf(stored), optionsOf(given)];
  const others = changes(before, after).map(
    (key) => `${key} was ${quote(before[key])} and is now ${quote(after[key])}`,
  );
  return [...spaces, ...others];
}

function changes(was: Record<string, unknown>, now: Record<string, unknown>): string[] {
  return Object.keys({ ...was, ...now }).filter(
    (key) => canonical(was[key]) !== canonical(now[key]),
  );
}

function optionsOf({ definition, settings }: Header): Record<string, unknown> {
  const { seed, algorithm, noise, earlyStopping, limits, constrained } = definition;
  return {
    ...goalOf(definition),
    limits: Object.keys(limits).length > 0 ? limits : undefined,
    algorithm: Object.keys(algorithm).length > 1 ? algorithm : algorithm.name,
    constraint: constrained ? 'a function' : undefined,
    seed,
    noise,
    earlyStopping,
    ...settings,
  };
}

function goalOf({ objectives }: Definition) {
  const [first, second] = objectives;
  if (first.name === 'score' && !second) return { direction: first.direction };
  return { objectives: objectives.map(({ name, direction }) => `${direction} ${name}`).join(', ') };
}

function quote(value: unknown): string {
  if (value === undefined) return 'not set';
  return typeof value === 'object' ? JSON.stringify(value) : show(value);
}

function describe(parameter: Parameter): string {
  const parts: unknown[] =
    'values' in parameter ? parameter.values.map(show) : [parameter.low, parameter.high];
  if ('log' in parameter && parameter.log) parts.push('log');
  if ('step' in parameter && parameter.step) parts.push(`step ${parameter.step}`);
  const when = parameter.when ? ` when ${quote(parameter.when)}` : '';
  return `${parameter.type}(${parts.join(', ')})${when}`;
}
