// A list or an object is a value like any other: it is known by its content, and never shared.
import type { Value } from './types.js';

export const entriesOf = (value: object) => Object.entries(value) as [string, Value][];

/**
 * A value as a program or a reader gets it: text as it is, and anything else as JSON.
 * `writeNumber` can round the numbers, at any depth.
 */
export function textOf(value: Value, writeNumber: (number: number) => string = String): string {
  const write = (part: Value): string => {
    if (typeof part === 'number') return writeNumber(part);
    if (typeof part !== 'object' || part === null) return JSON.stringify(part);
    if (Array.isArray(part)) return `[${part.map(write).join(',')}]`;
    const entries = entriesOf(part).map(([key, item]) => `${write(key)}:${write(item)}`);
    return `{${entries.join(',')}}`;
  };
  return typeof value === 'string' ? value : write(value);
}

/** Whether a text spells this list or object, with whatever spaces and quotes. */
export function isTextOf(text: unknown, value: Value): boolean {
  if (typeof text !== 'string' || typeof value !== 'object' || value === null) return false;
  // Numbers are read, as 1e-3 is written 0.001.
  const words = (it: string) =>
    it.replace(/[\s'"]/g, '').replace(/[^[\]{},:]+/g, (word) => (isNaN(+word) ? word : `${+word}`));
  return words(text) === words(textOf(value));
}

/** A copy of a value or of a setting that shares no list or object with it. */
export function copyOf<T>(value: T): T {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(copyOf) as T;
  const copy: Record<string, unknown> = { ...(value as object) };
  for (const key in copy) if (typeof copy[key] === 'object') copy[key] = copyOf(copy[key]);
  return copy as T;
}

/** Text that two values share only if they hold the same. The order of an object's keys is no matter. */
export function contentOf(value: Value): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(contentOf).join()}]`;
  const entries = entriesOf(value).map(([key, item]) => contentOf(key) + contentOf(item));
  return `{${entries.sort().join()}}`;
}

/** Deeper than any setting needs, and the end of an object that holds itself. */
const MAX_DEPTH = 16;

/** Whether JSON would keep all of something. */
export function isValue(value: unknown, depth = 0): value is Value {
  if (typeof value !== 'object') {
    return typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);
  }
  if (value === null) return true;
  if (depth === MAX_DEPTH) return false;
  // Not a comparison with Object.prototype, of which each frame and each sandbox has its own.
  const isPlain = Object.getPrototypeOf(Object.getPrototypeOf(value) ?? value) === null;
  const parts: unknown[] = Array.isArray(value) ? [...(value as unknown[])] : Object.values(value);
  return (isPlain || Array.isArray(value)) && parts.every((part) => isValue(part, depth + 1));
}
