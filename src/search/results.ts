import { InputError, show } from '../input/errors.js';
import type { Definition } from './events.js';
import { hasFields, plainFields, sortExtras, unfitness, type Extras } from './extras.js';
import { requiredMetrics } from './metrics.js';
import type { Scores } from './types.js';

/** Scores that can be stored as JSON, or the reason why they fail their trial. */
export type Outcome = { result: Scores } | { reason: string };

export type CheckedResult = { outcome: Outcome } & Omit<Extras, 'metrics'>;

/** Checks what a user told. A score of the wrong shape is an error; NaN is only a failed trial. */
export function checkResult(owner: string, given: unknown, definition: Definition): CheckedResult {
  const required = requiredMetrics(definition);
  const [first] = required;
  const fields = hasFields(given)
    ? plainFields(given)
    : { [first]: checkScore(`${owner}: the score`, given) };
  if (definition.objectives.length === 1 && !(first in fields) && 'score' in fields) {
    fields[first] = fields.score;
    delete fields.score;
  }
  const others = Object.entries(fields).filter(([name]) => !required.includes(name));
  const { metrics, ...extras } = sortExtras(others, required.length);
  const scores = required
    .filter((name) => name in fields)
    .map((name) => [name, checkScore(`${owner}: ${name}`, fields[name]) + 0] as const);

  const broken = scores.find(([, value]) => !Number.isFinite(value));
  if (broken) return { outcome: { reason: broken.join(' was ') }, ...extras };
  const missing = required.filter((name) => !(name in fields));
  if (missing.length > 0) {
    throw new InputError(
      `${owner}: the result lacks ${missing.join(' and ')}. Give an object like { ${required.join(', ')} }, got ${show(given)}.`,
    );
  }
  const kept = { ...Object.fromEntries(scores), ...metrics };
  // In the order in which they were told, which an export's columns follow.
  const names = Object.keys(fields).filter((name) => Object.hasOwn(kept, name));
  const result =
    names.length > 1 ? Object.fromEntries(names.map((n) => [n, kept[n]])) : kept[first];
  return { outcome: { result }, ...extras };
}

/** The extras of a trial whose scores, if it has any, do not count. */
export function checkExtras(given: Record<string, unknown>): Omit<CheckedResult, 'outcome'> {
  const fields = Object.entries(plainFields(given));
  return sortExtras(
    fields.filter(([, value]) => typeof value !== 'number'),
    0,
  );
}

export function checkScore(name: string, value: unknown): number {
  if (typeof value === 'number') return value;
  const got = unfitness(value) ?? show(value);
  throw new InputError(`${name} must be a number, got ${got}. ${remedyFor(value, got)}`);
}

function remedyFor(value: unknown, got: string): string {
  if (typeof value === 'string' || typeof value === 'bigint') return 'Convert it with Number().';
  if (typeof value !== 'object' || value === null) {
    return 'Check that your code returns its score, or use fail() for a run that has none.';
  }
  if (got === 'a promise') return 'Await it first.';
  if (got === 'a tensor') return 'Read it with (await tensor.data())[0].';
  return 'Pick one number, or name several as in { score, bytes }.';
}
