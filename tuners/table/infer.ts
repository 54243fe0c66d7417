// Decides what each column is. Whatever is not plain to see ends in a warning or an error.
import { isGap, type NumberScan } from '../../src/files/csv/numbers.js';
import type { Column, Table } from '../../src/files/csv/table.js';
import { InputError, show } from '../../src/input/errors.js';
import { looksLikeDate, scanDates } from './dates.js';
import {
  type Categories,
  distinct,
  type Numbers,
  type Gaps,
  MEASUREMENT,
  present,
  readCategories,
  scanWithUnit,
  sharedUnit,
  type Values,
} from './values.js';

export interface Inference {
  table: Table;
  gaps: Gaps;
  /** The kinds that the user has stated. */
  stated: ReadonlyMap<Column, Values['kind']>;
  /** Collects the number columns, whose decimal mark is settled once all have been read. */
  scans: Map<Column, NumberScan>;
  warnings: string[];
}

/** With more different numbers than this, a column measures something. */
export const FEW = 10;

const POSTCODE_NAME = /(^|[^a-z])(zip|post(al)?[ _-]?code|plz$)/i;

/** Dates, and codes such as 02139: what would otherwise pass for free text or for amounts. */
export function readDatesOrCodes(column: Column, { gaps, stated }: Inference): Values | undefined {
  if (stated.has(column)) return undefined;
  const { name } = column;
  const cells = column.cells();
  const filled = (cell: string) => !isGap(cell) && !gaps.missing.has(cell.trim());
  const first = cells.find(filled);
  if (first === undefined) return undefined;

  if (looksLikeDate(first.trim(), spaced(name))) {
    const { fault, ...dates } = scanDates(cells, gaps.missing);
    if (!fault) return { kind: 'date', name, ...dates };
  }
  const areCodes =
    cells.every((cell) => /^\d{3,}$/.test(cell) || !filled(cell)) &&
    (POSTCODE_NAME.test(name) || cells.some((cell) => cell.startsWith('0') && filled(cell)));
  return areCodes ? readCategories(name, cells, { gaps, exact: true }) : undefined;
}

/** Reads a column as numbers or, failing that, as categories. */
export function readColumn(column: Column, inference: Inference): Numbers | Categories {
  const { table, gaps, warnings } = inference;
  const { name } = column;
  const stated = inference.stated.get(column);
  const cells = column.cells();
  if (stated === 'category') return readCategories(name, cells, { gaps, exact: true });

  let scan = scanWithUnit(cells, gaps.missing);
  const unit = sharedUnit(cells, scan);
  if (unit) scan = scanWithUnit(cells, gaps.missing, unit);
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

/** A name in camelCase, with its words apart. */
export const spaced = (name: string) => name.replace(/(?<=[a-z])(?=[A-Z])/g, ' ');
