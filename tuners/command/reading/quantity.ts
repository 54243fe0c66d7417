// A printed number together with its unit, which is taken whole or not at all.
import { NUMBER, readNumber } from './number.js';

export interface Quantity {
  value: number;
  /** Empty for a plain number or a percentage. */
  unit: string;
}

const SECONDS = new Map(
  Object.entries({
    'ns nsec nanosecond': 1e-9,
    'us µs μs usec microsecond': 1e-6,
    'ms msec millisecond': 1e-3,
    's sec second': 1,
    'm min minute': 60,
    'h hr hour': 3600,
    'd day': 86_400,
  }).flatMap(([words, size]) =>
    words
      .split(' ')
      .flatMap((word) => (word.length > 2 || word === 'hr' ? [word, `${word}s`] : word))
      .map((word) => [word, size] as const),
  ),
);
const COUNTS = new Map(
  Object.entries({
    k: 1e3,
    K: 1e3,
    thousand: 1e3,
    M: 1e6,
    million: 1e6,
    G: 1e9,
    billion: 1e9,
    T: 1e12,
  }),
);
const PREFIXES = new Map(
  Object.entries({
    ...{ Ki: 2 ** 10, Mi: 2 ** 20, Gi: 2 ** 30, Ti: 2 ** 40 },
    ...{ n: 1e-9, u: 1e-6, µ: 1e-6, μ: 1e-6, m: 1e-3, k: 1e3, K: 1e3, M: 1e6, G: 1e9, T: 1e12 },
  }),
);
/** Any letters that touch a number are its unit. After a space, only these are. */
const SPACED = /^(?:[kKMGT]i?|[mµμ])?(?:B|b|bytes?|bits?|bps|Hz|W|J|FLOP[sS]?|ops)$|^it$/;

const TIME = `(\\d+(?:\\.\\d+)?) ?(${[...SECONDS.keys()].join('|')})(?![\\p{L}/])`;
const PARTS = new RegExp(TIME, 'gu');
const COMPOUND = new RegExp(`^${TIME}(?: ?${TIME})+`, 'u');
const CLOCK = /^(?:(\d+) days?, )?(?:(\d+):)?(\d+):(\d\d(?:\.\d+)?)(?![\d:])/;
const LEADING = new RegExp(`^${NUMBER}`, 'u');
/** A word after a space that has a value of its own, as in `0.3 s: 4`, is the next name. */
const UNIT = /^(?:(\p{L}+)|[ \u00a0](\p{L}+)(?![\p{L}\p{N}_-]| ?[:=]| +[\d.]))/u;
/** More of the same word: a version, a date, a range, a hash, a power of ten, or `1.#INF`. */
const GOES_ON = /^(?:[-._:]\d|\/\d+\/\d|#|\p{L}+\d| ?[x×*] ?10\^)/u;

/** The quantity that `text` starts with, and how many characters it takes. */
export function leadingQuantity(text: string): (Quantity & { length: number }) | undefined {
  const clock = CLOCK.exec(text);
  if (clock) {
    const [days, hours, minutes, seconds] = clock.slice(1).map((part) => Number(part ?? 0));
    const value = tidy(((days * 24 + hours) * 60 + minutes) * 60 + seconds);
    return { value, unit: 's', length: clock[0].length };
  }
  const compound = COMPOUND.exec(text)?.[0];
  if (compound) {
    const parts = [...compound.matchAll(PARTS)];
    const sum = parts.reduce((total, [, count, unit]) => total + +count * SECONDS.get(unit)!, 0);
    return { value: tidy(sum), unit: 's', length: compound.length };
  }
  let printed = LEADING.exec(text)?.[0];
  if (printed === undefined) return undefined;
  // In 3,120,0.5 the commas part a list.
  if (/^[,.]\d/.test(text.slice(printed.length))) printed = printed.split(',')[0];
  const rest = text.slice(printed.length);
  if (GOES_ON.test(rest) || (printed.includes('/') && /^\/\d/.test(rest))) return undefined;
  // A full stop ends a sentence, and the next word is no unit.
  const [taken = '', touching, spaced] = (!printed.endsWith('.') && UNIT.exec(rest)) || [];
  const isUnit = touching || SECONDS.has(spaced) || COUNTS.has(spaced) || SPACED.test(spaced);
  const unit = isUnit ? taken.trim() : '';
  return { value: readNumber(printed)!, unit, length: printed.length + (unit ? taken.length : 0) };
}

/** The quantity that is all of `text`. */
export function readQuantity(text: string): Quantity | undefined {
  const whole = text.trim().replace(/\s?%$/, '');
  const found = leadingQuantity(whole);
  return found?.length === whole.length ? { value: found.value, unit: found.unit } : undefined;
}

/** Whether the unit is only a short way to write zeros, as in `1.2M`. Bytes come whole. */
export const isMultiplier = ({ value, unit }: Quantity) =>
  COUNTS.has(unit) || (unit === 'B' && !Number.isInteger(value));

/** The value in another unit, or undefined if the two measure different things. */
export function convert({ value, unit }: Quantity, to: string): number | undefined {
  if (unit === to || value === 0 || !Number.isFinite(value)) return value;
  if (unit === 'B' && to === '') return tidy(value * 1e9);
  const targets = sizesOf(to);
  for (const [base, size] of sizesOf(unit)) {
    if (targets.has(base)) return tidy((value * size) / targets.get(base)!);
  }
  return undefined;
}

/** Each thing that a unit may measure, and its size there: `m` is a minute, or a metre. */
function sizesOf(unit: string): Map<string, number> {
  const baseOf = (name: string) => name.replace(/^bytes?$/, 'B');
  const sizes = new Map([[baseOf(unit), 1]]);
  if (SECONDS.has(unit)) return sizes.set('s', SECONDS.get(unit)!);
  if (COUNTS.has(unit)) return sizes.set('', COUNTS.get(unit)!);
  const prefix = [...PREFIXES.keys()].find((each) => unit.startsWith(each) && unit !== each);
  return prefix ? sizes.set(baseOf(unit.slice(prefix.length)), PREFIXES.get(prefix)!) : sizes;
}

/** Drops the binary rounding of a product, so that 981.4 ms is 0.9814 s. */
const tidy = (value: number) => Number(value.toPrecision(15));
