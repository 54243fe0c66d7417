// Decides what each column is. Whatever is not plain to see ends in a warning or an error.
import type { NumberScan } from '../../src/files/csv/numbers.js';
import type { Column, Table } from '../../src/files/csv/table.js';
import { InputError, show } from '../../src/input/errors.js';
import {
  distinct,
  MEASUREMENT,
  present,
  readCategories,
  scanWithUnit,
  sharedUnit,
  type Values,
} from './values.js';

export interface Inference {
  table: Table;
  gaps: ReadonlySet<string>;
  /** The kinds that the user has stated. */
  stated: ReadonlyMap<Column, Values['kind']>;
  /** Collects the number columns, whose decimal mark is settled once all have been read. */
  scans: Map<Column, NumberScan>;
  warnings: string[];
}

/** With more different numbers than this, a column measures something. */
const FEW = 10;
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

export function readColumn(column: Column, inference: Inference): Values {
  const { table, gaps, warnings } = inference;
  const { name } = column;
  const stated = inference.stated.get(column);
  const cells = column.cells();
  if (stated === 'category') return readCategories(name, cells, { gaps, exact: true });

  let scan = scanWithUnit(cells, gaps);
  const unit = sharedUnit(cells, scan);
  if (unit) scan = scanWithUnit(cells, gaps, unit);
  if (scan.text.length === 0) {
    inference.scans.set(column, scan);
    return { kind: 'number', name, values: scan.values, unit };
  }

  const [first] = scan.text;
  const text = `${table.place(first, column)}: ${show(cells[first])} is not a number`;
  const numbers = present(scan.values).length;
  if (stated === 'number' || hasStrayText(cells, scan, numbers)) {
    throw new InputError(
      `${text}, but ${numbers.toLocaleString('en')} other cells of the column are. Correct it, or ` +
        `add --missing ${show(cells[first].trim())} if it marks a gap` +
        (stated ? '.' : `, or --categorical ${show(name)} if the column holds categories.`),
    );
  }

  const categories = readCategories(name, cells, { gaps, exact: false });
  const measurements = scan.text.filter((row) => MEASUREMENT.test(cells[row].trim())).length;
  if (numbers + measurements > (numbers + scan.text.length) / 5) {
    warnings.push(`${text}, so the column is read as text, its numbers too.`);
  }
  if (categories.labels.length > cells.length / 2) return categories;
  for (const row of categories.merged.slice(0, 3)) {
    warnings.push(
      `${table.place(row, column)}: ${show(cells[row])} is taken for ` +
        `${show(categories.labels[categories.values[row]])}. ` +
        `To keep them apart, add --categorical ${show(name)}.`,
    );
  }
  return categories;
}

/** Tells numbers with typos or placeholders among them from codes, and from `1, 2, 3+`. */
function hasStrayText(cells: string[], { text, values }: NumberScan, numbers: number): boolean {
  const kinds = new Set(text.map((row) => cells[row].trim())).size;
  const rare = text.length <= (numbers + text.length) / 10;
  if (distinct(values, FEW).length > FEW) {
    const fractions = numbers > text.length && values.some((value) => value % 1);
    return rare || fractions || kinds <= 3;
  }
  return numbers > text.length && text.length < 3 * kinds;
}

/** Why a network could learn nothing from a column, or could only learn its rows by heart. */
export function whyUseless(column: Values): { reason: string; flag?: string } | undefined {
  const values = present(column.values);
  if (values.length === 0) return { reason: 'it is empty' };
  if (values.length === column.values.length && distinct(values, 1).length === 1) {
    return { reason: 'it is the same in every row' };
  }
  if (column.kind === 'number') {
    return isSerial(column.name, values)
      ? { reason: 'it looks like an ID', flag: '--numeric' }
      : undefined;
  }
  const { labels } = column;
  if (labels.length > FEW && labels.filter((text) => DATE.test(text)).length > labels.length / 2) {
    const reason = 'it holds dates, which help only as numbers such as the year or the month';
    return { reason, flag: '--categorical' };
  }
  const most = Math.min(values.length / 2, isIdName(column.name) ? MANY : Infinity);
  if (labels.length > Math.max(FEW, most)) {
    const counts = [labels.length, values.length].map((count) => count.toLocaleString('en'));
    const reason = `it looks like an ID or free text (${counts[0]} values in ${counts[1]} rows)`;
    return { reason, flag: '--categorical' };
  }
  return undefined;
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

const spaced = (name: string) => name.replace(/(?<=[a-z])(?=[A-Z])/g, ' ');
const isIdName = (name: string) => ID_NAME.test(spaced(name));
