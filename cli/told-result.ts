// The words after `stosoo tell ID`.
import { InputError, show } from '../src/input/errors.js';
import type { Result } from '../src/search/types.js';

const SCORE = /^[-+]?((\d+\.?\d*|\.\d+)(e[-+]?\d+)?|inf(inity)?|nan)$/i;

export function parseReason(words: string[]): string | undefined {
  if (words.length === 1 && SCORE.test(words[0]) && Number.isFinite(Number(words[0]))) {
    throw new InputError(`Give a score or --fail, not both; got ${words[0]} and --fail.`);
  }
  return words.join(' ') || undefined;
}

/** A bare number is the first `required` metric's. Any other name may have text, which is kept as info. */
export function parseResult(words: string[], required: readonly string[]): Result {
  if (words.length === 0) throw new InputError('Give the score after the id, or --fail.');
  const fields = new Map<string, number | string>();
  for (const word of words) {
    const [name, value] = parseField(word, required);
    if (fields.has(name)) {
      throw new InputError(`${name} is given twice. Name the other metrics, as in bytes=48000.`);
    }
    fields.set(name, value);
  }
  const missing = required.filter((name) => !fields.has(name));
  const hasFailed = [...fields.values()].some(
    (it) => typeof it === 'number' && !Number.isFinite(it),
  );
  if (missing.length > 0 && !hasFailed) {
    const form = required.map((name) => `${name}=VALUE`).join(' ');
    throw new InputError(`The result lacks ${missing.join(' and ')}. Give: ${form}`);
  }
  return Object.fromEntries(fields);
}

/** The one score that goes with a step. */
export function parseStepScore(words: string[], metric: string): number {
  const [name, score] = words.length === 1 ? parseField(words[0], [metric]) : [];
  if (name === metric) return score as number;
  throw new InputError(
    `A step takes one score, its ${metric}, as in --step 3 0.31, got ${show(words.join(' '))}.`,
  );
}

/** `3`, or `3/30` with the step at which the trial ends. */
export function parseStep(typed: string, name: string): { step: number; lastStep?: number } {
  const [, step, last] = /^(\d+)(?:\/(\d+))?$/.exec(typed) ?? [];
  if (step) return { step: Number(step), ...(last && { lastStep: Number(last) }) };
  throw new InputError(
    `${name} must be a whole number such as 3, or 3/30 with the last step, got ${show(typed)}.`,
  );
}

function parseField(word: string, required: readonly string[]): [string, number | string] {
  // A metric's name may hold an equals sign, and so may a text.
  const [, name = required[0], typed] = /^(?:(.+)=)?(.*)$/s.exec(word)!;
  if (SCORE.test(typed)) return [name, Number(typed.replace(/inf.*/i, 'Infinity'))];
  const [, label, text] = /^(.+?)=(.*)$/s.exec(word) ?? [];
  if (label && !required.includes(label) && !required.includes(name)) return [label, text];
  throw new InputError(`${name} must be a number such as 0.31 or -2e-5, got ${show(typed)}.`);
}
