import { InputError, show } from '../../src/input/errors.js';
import type { Direction, Goal, Limit } from '../../src/search/types.js';

/** The goal that these metrics make up, the first giving the score; undefined if there are none. */
export function parseGoal(metrics: readonly [name: string, Direction][]): Goal | undefined {
  const twice = metrics.find(([name], at) => metrics.findIndex(([other]) => other === name) < at);
  if (twice) {
    throw new InputError(`The metric ${show(twice[0])} is named twice. Keep one of the two.`);
  }
  return metrics.length > 0 ? { objectives: Object.fromEntries(metrics) } : undefined;
}

/** The limits in requirements such as `bytes<=200000`, or undefined if there are none. */
export function parseLimits(requirements: readonly string[]): Record<string, Limit> | undefined {
  const limits = new Map<string, Limit>();
  for (const requirement of requirements) {
    const [, name, sign, digits] = /^([^<>=]+?)\s*([<>])=\s*(\S+)$/.exec(requirement.trim()) ?? [];
    const bound = Number(digits?.replace(/(?<=\d)_(?=\d)/g, ''));
    if (!Number.isFinite(bound)) {
      throw new InputError(
        `A requirement is a metric, <= or >=, and a plain number, as in 'bytes<=200000', ` +
          `got ${show(requirement)}. In a shell, keep the quotes.`,
      );
    }
    const limit = limits.get(name) ?? {};
    if (sign === '<') limit.max = Math.min(bound, limit.max ?? Infinity);
    else limit.min = Math.max(bound, limit.min ?? -Infinity);
    limits.set(name, limit);
  }
  return limits.size > 0 ? Object.fromEntries(limits) : undefined;
}
