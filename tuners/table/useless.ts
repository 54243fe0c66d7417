// Finds the columns from which a network could learn nothing, or only its rows by heart.
import type { Column } from '../../src/files/csv/table.js';
import { show } from '../../src/input/errors.js';
import { scanDates } from './dates.js';
import { FEW, type Inference, spaced } from './infer.js';
import { distinct, present, type Values } from './values.js';

/** With more different values than this, an ID tells rows apart rather than groups. */
const MANY = 100;

const ID_NAME = /(^|[^a-z])(id|uuid|guid|idx)$|^id[^a-z]|^(index|unnamed: \d+)$/i;
const QUANTITY_NAME = /^[xt]$|(year|age|month|week|day|hour|time|price|size|(?<!ac)count)s?$/i;
const SERIAL_NAME =
  /((?<!pa|b)id|(^|[^a-z])(no|nr|number|key|code)\.?|serial|account|phone|^row|#)$/i;
const MONTH = '(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\\.?';
const DATE = new RegExp(
  String.raw`^(\d{4}([-/.])\d\d?\2\d\d?|\d\d?([-/.])\d\d?\3(\d\d){1,2}` +
    String.raw`|\d\d?[- ]${MONTH}[- ]\d{2,4}|${MONTH} \d\d?,? \d{4})($|[T ,])`,
  'i',
);

interface Objection {
  reason: string;
  /** What keeps the column all the same. */
  flag?: string;
}

export const AN_ID: Objection = { reason: 'it looks like an ID', flag: '--numeric' };

export function whyUseless(
  source: Column,
  column: Values,
  { table, gaps }: Inference,
): Objection | undefined {
  const values = present(column.values);
  if (values.length === 0) return { reason: 'it is empty' };
  if (values.length === column.values.length && distinct(values, 1).length === 1) {
    return { reason: 'it is the same in every row' };
  }
  if (column.kind === 'date') return undefined;
  if (column.kind === 'number') {
    return isSerial(column.name, values) ? AN_ID : undefined;
  }
  const { labels } = column;
  if (labels.length > FEW && labels.filter((text) => DATE.test(text)).length > labels.length / 2) {
    const cells = source.cells();
    const { fault } = scanDates(cells, gaps.missing);
    const cause =
      fault && `, but ${show(cells[fault.row])} in ${table.row(fault.row)} ${fault.reason}`;
    return { reason: `it holds dates${cause ?? ''}`, flag: '--categorical' };
  }
  const most = Math.min(values.length / 2, isIdName(column.name) ? MANY : Infinity);
  if (labels.length > Math.max(FEW, most)) {
    const counts = [labels.length, values.length].map((count) => count.toLocaleString('en'));
    const reason = `it looks like an ID or free text (${counts[0]} values in ${counts[1]} rows)`;
    return { reason, flag: '--categorical' };
  }
  return undefined;
}

/** Whole numbers in a first column with no name: pandas' index, or the IDs of a file with no header. */
export function isIndex(first: Column, column: Values | undefined, { table, stated }: Inference) {
  if (first.named || stated.has(first) || column?.kind !== 'number') return false;
  const { values } = column;
  const share = table.hasHeader ? 0.25 : 0.9;
  return values.every(Number.isInteger) && distinct(values).length > share * values.length;
}

/** Whole numbers that seldom repeat, and that are called an ID or simply count the rows. */
function isSerial(name: string, values: Float64Array): boolean {
  if (values.length <= FEW || !values.every(Number.isInteger)) return false;
  const sorted = values.toSorted();
  const count = 1 + sorted.filter((value, at) => at > 0 && value !== sorted[at - 1]).length;
  if (isIdName(name)) return count > Math.min(MANY, values.length / 2);
  if (count < 0.98 * values.length || QUANTITY_NAME.test(name)) return false;
  const rising = values.every((value, at) => value === sorted[at]);
  const dense = sorted[sorted.length - 1] - sorted[0] < 1.25 * count;
  return rising || dense || SERIAL_NAME.test(spaced(name));
}

const isIdName = (name: string) => ID_NAME.test(spaced(name));
