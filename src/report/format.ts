import type { Limit, SearchStatus } from '../search/types.js';
import type { Value } from '../space/types.js';
import { textOf } from '../space/values.js';

/** A number to so many significant digits, keeping every digit before the point. */
export function formatNumber(value: number, digits = 4): string {
  const size = Math.abs(value);
  if (size === 0 || !Number.isFinite(value)) return String(value);
  if (size < 1e-4 || size >= 1e12) return Number(value.toPrecision(digits)).toExponential();
  return String(size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits)));
}

/** The significant digits of `value` that show a difference of `gap` to two digits, from 3 to 15. */
export function digitsFor(value: number, gap: number): number {
  const magnitude = (amount: number) => Math.floor(Math.log10(Math.abs(amount)));
  const digits = magnitude(value) - magnitude(gap) + 2;
  return Number.isFinite(digits) ? Math.min(15, Math.max(3, digits)) : 4;
}

/** A parameter's value in brief. Only fractions are rounded. */
export function valueText(value: Value | undefined, digits = 4): string {
  if (value === undefined) return '–';
  const write = (part: number) =>
    Number.isInteger(part) ? String(part) : formatNumber(part, digits);
  return value === '' ? "''" : textOf(value, write);
}

export function limitText({ min, max }: Limit): string {
  if (min === undefined) return `at most ${max}`;
  return max === undefined ? `at least ${min}` : `from ${min} to ${max}`;
}

export function formatShare(share: number): string {
  return share > 0 && share < 0.01 ? '<1%' : `${Math.round(100 * share)}%`;
}

/** A setting's `risk`, as a sentence. */
export function riskText(risk: number): string {
  return `About ${formatShare(risk)} of its runs can be expected to fail.`;
}

export function formatDuration(seconds: number): string {
  if (seconds < 9.95) return `${seconds.toFixed(1)}s`;
  const whole = Math.round(seconds);
  if (whole < 60) return `${whole}s`;
  if (whole < 3600) return `${Math.floor(whole / 60)}m ${whole % 60}s`;
  return `${Math.floor(whole / 3600)}h ${Math.floor((whole % 3600) / 60)}m`;
}

/** What a search has spent, against each of its budgets: `['12 trials', '340 of 600 steps']`. */
export function spentText({ asked, running, budget, steps, seconds }: SearchStatus): string[] {
  const outOf = (spent: number, most: number, noun: string) =>
    // Having no limit is Infinity, or null once it has been through JSON.
    spent === most || !Number.isFinite(most)
      ? count(spent, noun)
      : `${spent.toLocaleString('en')} of ${count(most, noun)}`;
  return [
    outOf(asked - running, budget, 'trial'),
    ...(steps ? [outOf(steps.spent, steps.budget, 'step')] : []),
    ...(seconds
      ? [[...new Set([seconds.spent, seconds.budget].map(formatDuration))].join(' of ')]
      : []),
  ];
}

/** Where the dashboard shows a study. */
export function studyPath(name: string): string {
  return `study?name=${encodeURIComponent(name)}`;
}

/** `1 trial`, `2 trials`. */
export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString('en')} ${noun}${amount === 1 ? '' : 's'}`;
}

/** `a`, `a and b`, `a, b and c`. */
export function listed(words: readonly string[]): string {
  return new Intl.ListFormat('en-GB').format(words);
}

export function shorten(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1)}…` : text;
}

/** A word as a POSIX shell takes it. */
export function shellWord(word: string): string {
  return /^[\w=.,:+/@-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
