import { distance } from 'fastest-levenshtein';
import { InputError, show } from './errors.js';

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The edit distance, in which two letters typed in the wrong order are one slip. */
function gapBetween(a: string, b: string): number {
  const gap = distance(a, b);
  return gap === 2 && [...a].sort().join() === [...b].sort().join() ? 1 : gap;
}

/** "Did you mean …?" for a near miss, or else the list of what there is. */
export function suggest(word: string, known: readonly string[]): string {
  const gaps = known.map((name) => gapBetween(word.toLowerCase(), name.toLowerCase()));
  const least = Math.min(...gaps);
  if (least <= Math.max(1, Math.min(3, word.length / 3))) {
    return `Did you mean '${known[gaps.indexOf(least)]}'?`;
  }
  if (known.length === 0) return 'There are none.';
  return `Choose from: ${known.slice(0, 40).join(', ')}${known.length > 40 ? ', ...' : '.'}`;
}

/** Refuses anything but an object whose keys are all known, so a misspelling is never ignored. */
export function checkKeys(
  owner: string,
  value: unknown,
  known: readonly string[],
  noun = 'option',
): void {
  if (!isRecord(value)) {
    throw new InputError(`${owner}: expected an object of ${noun}s, got ${show(value)}.`);
  }
  for (const key of Object.keys(value)) {
    if (!known.includes(key)) {
      throw new InputError(`${owner}: unknown ${noun} ${show(key)}. ${suggest(key, known)}`);
    }
  }
}

export function checkOneOf<T extends string>(name: string, value: unknown, known: readonly T[]): T {
  if (known.includes(value as T)) return value as T;
  const hint = suggest(typeof value === 'string' ? value : '', known);
  throw new InputError(`${name} cannot be ${show(value)}. ${hint}`);
}

export function checkInteger(name: string, value: unknown, min: number, max = Infinity): number {
  if (typeof value === 'number' && Number.isSafeInteger(value) && value >= min && value <= max) {
    return value;
  }
  const range =
    max === Infinity ? `of ${min} or more` : `from ${min} to ${max.toLocaleString('en')}`;
  throw new InputError(`${name} must be a whole number ${range}, got ${show(value)}.`);
}

export function checkFinite(name: string, value: unknown): number {
  if (typeof value === 'number' && Number.isFinite(value)) return value;
  throw new InputError(`${name} must be a finite number, got ${show(value)}.`);
}

export function checkPositive(name: string, value: unknown): number {
  if (typeof value === 'number' && Number.isFinite(value) && value > 0) return value;
  throw new InputError(`${name} must be a number above 0, got ${show(value)}.`);
}

export function checkFunction(name: string, value: unknown): void {
  if (typeof value !== 'function') {
    throw new InputError(`${name} must be a function, got ${show(value)}.`);
  }
}
