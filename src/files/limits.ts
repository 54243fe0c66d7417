// How large a table may be, once it is unpacked.
import { InputError } from '../input/errors.js';
import { MEGABYTE } from './text.js';

export const MAX_BYTES = 250 * MEGABYTE;
export const MAX_COLUMNS = 10_000;
export const MAX_LINES = 2_000_000;

/** A workbook or JSON need not spell out its empty cells, so its size does not bound them. */
export const MAX_CELLS = 50_000_000;

export function checkLimit(file: string, count: number, limit: number, noun: string): void {
  if (count <= limit) return;
  const [found, most] = [count, limit].map((number) => number.toLocaleString('en'));
  throw new InputError(`${file} has ${found} ${noun}, and the limit is ${most}. Use a part of it.`);
}

export function tooLargeUnpacked(file: string): InputError {
  return new InputError(
    `${file} unpacks to more than the limit of ${MAX_BYTES / MEGABYTE} MB. Use a part of it.`,
  );
}
