// Constraints that are written as text, in flags and config files. Unlike code, they can be stored.
import type { Constraint } from '../../src/search/allowed.js';
import type { AnySpace } from '../../src/space/types.js';
import type { Header, TunerSettings } from '../../src/study/events.js';
import { compileRule } from './expression.js';

interface Constrained {
  space?: AnySpace;
  constraint?: Constraint;
  /** A config file's rules, which wait for the flags to complete the space. */
  rules?: readonly string[];
}

const rulesOf = new WeakMap<Constraint, readonly string[]>();

/** `setup`, with a constraint that needs its own rules, its own code and `more` all to hold. */
export function constrain<S extends Constrained>(given: S, more: readonly string[]): S {
  const { rules: own = [], ...setup } = given;
  const rules = [...own, ...more];
  if (rules.length === 0 || !setup.space) return setup as S;
  const written = compile(rules, setup.space);
  const { constraint: code } = setup;
  if (!code) rulesOf.set(written, rules);
  const constraint: Constraint = code ? (params) => written(params) && code(params) : written;
  return { ...setup, constraint } as S;
}

/** What to store with a study, so that `ask` can apply its rules and a change to them is seen. */
export function settingsOf({ constraint }: Constrained): TunerSettings | undefined {
  const rules = constraint && rulesOf.get(constraint);
  return rules && { constraint: rules };
}

export function constraintIn({ settings, definition }: Header): Constraint | undefined {
  const rules = settings?.constraint as string[] | undefined;
  return rules && compile(rules, definition.space);
}

function compile(rules: readonly string[], space: AnySpace): Constraint {
  const tests = rules.map((rule) => compileRule(rule, space));
  return (params) => tests.every((holds) => holds(params));
}
