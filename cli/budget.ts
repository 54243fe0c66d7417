// When a search ends, as flags and config files write it.
import { InputError, show } from '../src/input/errors.js';
import type { Budget } from '../src/search/types.js';
import { roundDuration, type Measure } from '../src/terminal/spending.js';
import { secondsIn } from './flag.js';

/** `40` trials, `600steps` or `2h`; several, with commas between them, end at the first spent. */
export function parseBudget(typed: string, name: string): Budget {
  const budget: { trials?: number; steps?: number; seconds?: number } = {};
  for (const part of typed.split(',').map((text) => text.trim())) {
    const [, digits, noun = 'trial'] = /^(.*?) ?(?:(trial|step)s?)?$/s.exec(part)!;
    const isCount = noun === 'step' || !Number.isNaN(Number(digits));
    const unit = isCount ? (`${noun}s` as 'trials' | 'steps') : 'seconds';
    const amount = isCount ? Number(digits) : secondsIn(part);
    if (!(amount > 0 && (unit === 'seconds' || Number.isSafeInteger(amount))) || unit in budget) {
      throw new InputError(
        `${name} must be a whole number of trials (40), of steps (600steps) or a time (2h, 90m), ` +
          `each above 0 and at most once, got ${show(typed)}.`,
      );
    }
    budget[unit] = amount;
  }
  return budget.steps || budget.seconds ? budget : budget.trials!;
}

/** As `parseBudget` reads it. */
export function formatBudget(unit: Measure['unit'], amount: number): string {
  if (unit === 'seconds') return roundDuration(Math.max(0.1, amount)).replace(' ', '');
  return unit === 'steps' ? `${amount}steps` : String(amount);
}

/** Rethrows an error, with `how` in place of the library's method for reporting steps. */
export function reportingBy(how: string): (error: unknown) => never {
  return (error) => {
    if (error instanceof InputError)
      error.message = error.message.replace(/report\(trial.*?\)/, how);
    throw error;
  };
}

/** A score to reach, or `converged`. */
export function parseUntil(typed: string, name: string): number | 'converged' {
  if (typed === 'converged') return typed;
  if (typed.trim() && Number.isFinite(Number(typed))) return Number(typed);
  throw new InputError(
    `${name} must be a score to reach, such as 0.95, or converged, got ${show(typed)}.`,
  );
}
