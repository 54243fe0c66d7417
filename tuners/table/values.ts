// A column's cells as numbers, dates or categories. Tuning and predicting both read them here.
import { fold, tidy } from '../../src/files/csv/names.js';
import {
  type DecimalMark,
  isGap,
  type NumberScan,
  scanNumbers,
} from '../../src/files/csv/numbers.js';
import type { DateOrder } from './dates.js';

export interface Numbers {
  kind: 'number';
  name: string;
  /** NaN for a gap. */
  values: Float64Array;
  /** What follows the number in every cell, such as 'kg'. */
  unit?: string;
  /** The mark that the file proved or the user stated, if any. */
  decimal?: DecimalMark;
}

export interface Dates {
  kind: 'date';
  name: string;
  /** Days since 1970, and NaN for a gap. */
  values: Float64Array;
  order?: DateOrder;
}

export interface Categories {
  kind: 'category';
  name: string;
  /** Positions in `labels`, and NaN for a gap. */
  values: Float64Array;
  labels: string[];
  /** Whether letter case tells categories apart. */
  exact: boolean;
}

export type Values = Numbers | Dates | Categories;

/** What the user has said of gaps. */
export interface Gaps {
  /** Further spellings of one. */
  missing: ReadonlySet<string>;
  /** Usual spellings that are categories here, such as `NA` for North America. */
  notMissing: ReadonlySet<string>;
}

/** A number with something after it, such as `12 kg` or `3+`. */
export const MEASUREMENT = /^[-+]?\d[\d.,]* ?([^\d\s.,][^\d]{0,11})$/;

/** Unless `exact`, spellings that differ in letter case or a closing period are one category. */
export function categoryKey(label: string, exact: boolean): string {
  return exact ? tidy(label) : fold(label).replace(/(?<=\p{L})\.$/u, '');
}

/** An order that is the same on every machine, whatever its language. */
export const byCodePoint = (a: string, b: string) => Number(a > b) - Number(a < b);

/**
 * Groups cells into categories, sorted, and each labelled by its commonest spelling. `merged` holds a row for
 * each other spelling.
 */
export function readCategories(
  name: string,
  cells: string[],
  { gaps, exact }: { gaps: Gaps; exact: boolean },
): Categories & { merged: number[] } {
  const spellings = new Map<string, { row: number; count: number; code: number }>();
  cells.forEach((cell, row) => {
    const spelling = spellings.get(cell);
    if (spelling) spelling.count++;
    else spellings.set(cell, { row, count: 1, code: NaN });
  });

  const ranked = [...spellings]
    .filter(
      ([cell]) =>
        gaps.notMissing.has(cell.trim()) || !(isGap(cell) || gaps.missing.has(cell.trim())),
    )
    .map(([cell, spelling]) => ({ label: tidy(cell), key: categoryKey(cell, exact), spelling }))
    .sort((a, b) => byCodePoint(a.key, b.key) || b.spelling.count - a.spelling.count);
  const labels: string[] = [];
  const merged: number[] = [];
  ranked.forEach(({ label, key, spelling }, at) => {
    if (key !== ranked[at - 1]?.key) labels.push(label);
    else if (label !== labels.at(-1)) merged.push(spelling.row);
    spelling.code = labels.length - 1;
  });
  const values = new Float64Array(cells.length);
  cells.forEach((cell, row) => (values[row] = spellings.get(cell)!.code));
  return { kind: 'category', name, values, labels, exact, merged };
}

/** The unit that follows the number in every cell that is not a gap, if there is one. */
export function sharedUnit(cells: string[], { text, values }: NumberScan): string | undefined {
  if (text.length === 0 || !values.every(Number.isNaN)) return undefined;
  const unitAt = (row: number) => MEASUREMENT.exec(cells[row].trim())?.[1];
  const unit = unitAt(text[0]);
  return unit && text.every((row) => unitAt(row) === unit) ? unit : undefined;
}

export function scanWithUnit(cells: string[], gaps: ReadonlySet<string>, unit?: string) {
  const bare = (cell: string) => (cell.endsWith(unit!) ? cell.slice(0, -unit!.length) : cell);
  return scanNumbers(
    unit ? cells.map((cell) => (isGap(cell) ? '' : bare(cell.trim()))) : cells,
    gaps,
  );
}

/** The values that are not gaps, of all rows or of some. */
export function present(values: Float64Array, rows?: readonly number[]): Float64Array {
  const kept = new Float64Array(rows?.length ?? values.length);
  let count = 0;
  for (let index = 0; index < kept.length; index++) {
    const value = values[rows ? rows[index] : index];
    if (!Number.isNaN(value)) kept[count++] = value;
  }
  return kept.subarray(0, count);
}

/** The different values other than gaps, in no order. Stops once it has more than `most`. */
export function distinct(values: Float64Array, most = Infinity): number[] {
  const seen = new Set<number>();
  for (let row = 0; row < values.length && seen.size <= most; row++) {
    if (!Number.isNaN(values[row])) seen.add(values[row]);
  }
  return [...seen];
}
