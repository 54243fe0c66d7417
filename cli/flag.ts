// The kinds of flag. Each checks what was typed, so that a command sees only good values.
import type { Options } from 'yargs';
import { checkInteger, checkOneOf } from '../src/input/checks.js';
import { InputError, show } from '../src/input/errors.js';

export interface Flag<T> {
  option: Options;
  /** `given` is what yargs found for the flag called `name` among `words`. */
  read(given: unknown, name: string, words: readonly string[]): T;
}

/** A flag with a value. When it is repeated, the last one counts. */
export function value<T>(
  describe: string,
  parse: (text: string, name: string) => T,
): Flag<T | undefined> {
  const texts = list(describe);
  return {
    option: texts.option,
    read(given, name, words) {
      const last = texts.read(given, name, words).at(-1);
      return last === undefined ? undefined : parse(last, name);
    },
  };
}

/** A flag that may be repeated. */
export function list(describe: string): Flag<string[]> {
  return {
    option: { describe, type: 'string', requiresArg: true },
    read: (given, name) =>
      [given ?? []].flat().map((typed) => {
        if (typeof typed === 'string' && typed.trim()) return typed.trim();
        throw new InputError(`${name} needs a value.`);
      }),
  };
}

/** Like `list`, with each value's place on the command line, to order it among another flag's. */
export function placedList(describe: string): Flag<{ text: string; place: number }[]> {
  const texts = list(describe);
  return {
    option: texts.option,
    read(given, name, words) {
      const places = words.flatMap((word, place) => (word.split('=')[0] === name ? [place] : []));
      return texts.read(given, name, words).map((text, index) => ({ text, place: places[index] }));
    },
  };
}

/** True for `--flag`, false for `--no-flag`, undefined for neither. */
export function toggle(describe: string): Flag<boolean | undefined> {
  return { option: { describe, type: 'boolean' }, read: (given) => given as boolean | undefined };
}

/** The same flags, under a heading of their own in `--help`. */
export function grouped<F extends Record<string, Flag<unknown>>>(heading: string, flags: F): F {
  const entries = Object.entries(flags).map(([name, flag]) => [
    name,
    { ...flag, option: { ...flag.option, group: heading } },
  ]);
  return Object.fromEntries(entries) as F;
}

export const text = (describe: string) => value(describe, (typed) => typed);

export const integer = (describe: string, min: number, max?: number) =>
  value(describe, (typed, name) =>
    checkInteger(name, Number.isFinite(Number(typed)) ? Number(typed) : typed, min, max),
  );

export const oneOf = <const T extends string>(describe: string, known: readonly T[]) =>
  value(`${describe}: ${known.join(', ')}`, (typed, name) => checkOneOf(name, typed, known));

/** A length of time, read as seconds. */
export const duration = (describe: string) => value(describe, parseDuration);

const SECONDS = { ms: 0.001, s: 1, m: 60, min: 60, h: 3600, d: 86_400 };

/** The seconds in `90`, `90s`, `15m` or `1h30m`, or NaN. */
export function secondsIn(typed: string): number {
  let seconds = 0;
  const left = typed.replace(/(\d*\.?\d+) ?(ms|min|[smhd]) ?/g, (_, count, unit) => {
    seconds += Number(count) * SECONDS[unit as keyof typeof SECONDS];
    return '';
  });
  if (left) seconds = Number(typed);
  return Number.isFinite(seconds) ? seconds : NaN;
}

export function parseDuration(typed: string, name: string): number {
  const seconds = secondsIn(typed);
  if (seconds > 0) return seconds;
  throw new InputError(
    `${name} must be a time above 0, such as 90 (seconds), 15m or 1h30m, got ${show(typed)}.`,
  );
}
