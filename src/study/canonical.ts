import { isRecord } from '../input/checks.js';

/** JSON that is the same text for equal values, in whatever order their keys were written. */
export function canonical(item: unknown): string {
  return JSON.stringify([item], (_, value: unknown) => {
    if (typeof value === 'bigint') return String(value);
    if (!isRecord(value)) return value;
    return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
  });
}
