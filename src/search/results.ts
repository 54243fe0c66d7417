import { isRecord } from '../input/checks.js';
import { InputError, show } from '../input/errors.js';
import { checkMetricName, type Definition } from './definition.js';
import { requiredMetrics } from './metrics.js';
import type { Metrics, Result } from './types.js';

const MAX_METRICS = 100;

/** A result that can be stored as JSON, or the reason why it fails its trial. */
export type Outcome = { result: Result } | { reason: string };

/** Checks what a user told. A result of the wrong shape is an error; NaN is only a failed trial. */
export function checkResult(owner: string, given: unknown, definition: Definition): Outcome {
  const required = requiredMetrics(definition);
  const [first] = required;
  const metrics =
    isRecord(given) && !('then' in given || 'dataSync' in given || Symbol.iterator in given)
      ? checkMetrics(owner, given)
      : { [first]: checkScore(`${owner}: the score`, given) };

  if (definition.objectives.length === 1 && !(first in metrics) && 'score' in metrics) {
    metrics[first] = metrics.score;
    delete metrics.score;
  }
  const broken = required.find((name) => name in metrics && !Number.isFinite(metrics[name]));
  if (broken) return { reason: `${broken} was ${metrics[broken]}` };

  const missing = required.filter((name) => !(name in metrics));
  if (missing.length > 0) {
    throw new InputError(
      `${owner}: the result lacks ${missing.join(' and ')}. Give an object like { ${required.join(', ')} }, got ${show(given)}.`,
    );
  }
  // JSON holds neither NaN nor -0.
  const kept = Object.entries(metrics).filter(([, value]) => Number.isFinite(value));
  if (kept.length === 1) return { result: metrics[first] + 0 };
  return { result: Object.fromEntries(kept.map(([name, value]) => [name, value + 0])) };
}

function checkMetrics(owner: string, given: Record<string, unknown>): Metrics {
  const entries = Object.entries(given);
  if (entries.length > MAX_METRICS) {
    throw new InputError(
      `${owner}: a result holds at most ${MAX_METRICS} metrics, got ${entries.length}.`,
    );
  }
  return Object.fromEntries(
    entries.map(([name, value]) => [checkMetricName(name), checkScore(`${owner}: ${name}`, value)]),
  );
}

export function checkScore(name: string, value: unknown): number {
  if (typeof value === 'number') return value;
  throw new InputError(`${name} must be a number, got ${show(value)}. ${remedyFor(value)}`);
}

function remedyFor(value: unknown): string {
  if (typeof value === 'string' || typeof value === 'bigint') return 'Convert it with Number().';
  if (typeof value !== 'object' || value === null) {
    return 'Check that your code returns its score, or use fail() for a run that has none.';
  }
  if ('then' in value) return 'Await it first.';
  if ('dataSync' in value) return 'Read it with (await tensor.data())[0].';
  return 'Pick one number, or name several as in { score, bytes }.';
}
