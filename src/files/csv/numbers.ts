import { InputError, show } from '../../input/errors.js';
import type { Column, Table } from './table.js';

export type DecimalMark = '.' | ',';

/** A column's cells, read as numbers as far as the column alone can tell. */
export interface NumberScan {
  /** NaN for gaps and for text. Doubtful cells are read with a decimal point. */
  values: Float64Array;
  /** The rows that hold neither a number nor a gap. */
  text: number[];
  /** Cells such as 1,234, with the value that a decimal comma would give them instead. */
  doubtful: { row: number; cell: string; comma: number }[];
  /** The decimal marks that some cell proves. */
  marks: Set<DecimalMark>;
}

const GAP = /^(|NA|na|[nN]\/[aA]|[nN]\.[aA]\.|#N\/A|<NA>|NaN|nan|NAN|NULL|[nN]ull|\\N|\?)$/;
/** These mean a gap among numbers, but can be a category among words. */
const NUMBER_GAP = /^([-–—.]|--|\.\.|none|nil|na|missing)$/i;

/** Excel's accounting format shows 0 as a currency sign and a dash. */
const ACCOUNTING_ZERO = /^([A-Z]{0,2}\p{Sc}\s*[-–—]|[-–—]\s*\p{Sc})$/u;

const MAX_LENGTH = 400;
const PLAIN = /^[-+]?\d+(?:[.,]\d+)?(?:e[-+]?\d+)?$/i;
const WORDS = /[f-z]|^[a-e]/i;
const DOUBTFUL = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;
const CURRENCY = /^([-+]?)(?:[A-Z]{0,2}\p{Sc}) ?|\s?\p{Sc}$/u;

/** Thousands may be grouped in threes or, as in India, in twos before the last three. */
function grammar(decimal: string, other: string): RegExp {
  const grouped = String.raw`[1-9]\d{0,2}(?:(?:[${other} '’]\d{3})+|(?:,\d\d)+,\d{3})`;
  const digits = String.raw`(?:${grouped}|\d+)(?:[${decimal}]\d*)?|[${decimal}]\d+`;
  return new RegExp(String.raw`^[-+]?(?:${digits})(?:e[-+]?\d+)?$`, 'i');
}
const GRAMMARS = { '.': grammar('.', ','), ',': grammar(',', '.') };
const GROUPING = { '.': /[, '’]/g, ',': /[. '’]/g };

/** Whether a cell says that its value is missing, as `NA`, `N/A`, `?` and nothing at all do. */
export function isGap(cell: string): boolean {
  return GAP.test(cell.trim());
}

/** A cell without its currency sign, percent sign and accountants' ways to write a minus. */
function undress(cell: string): { digits: string; percent: boolean } {
  const text = cell
    // Full-width characters and the spaces of typesetting. A raised 2 must not become a digit.
    .replace(/[\uFF01-\uFF5E\s]/g, (character) => character.normalize('NFKC'))
    .replace(/^[−–]|(?<=\de)−/i, '-')
    .replace(/^\((.+)\)$|^(.*\d)-$/, '-$1$2')
    .replace(CURRENCY, '$1');
  return { digits: text.replace(/ ?%$/, ''), percent: text.endsWith('%') };
}

/** The number that a cell holds under a decimal point and under a decimal comma; NaN if none. */
export function readings(cell: string): [point: number, comma: number] {
  if (cell.length > MAX_LENGTH || (WORDS.test(cell) && !CURRENCY.test(cell))) return [NaN, NaN];
  if (ACCOUNTING_ZERO.test(cell.trim())) return [0, 0];
  const { digits, percent } = undress(cell.trim());
  const read = (mark: DecimalMark) => {
    if (!GRAMMARS[mark].test(digits)) return NaN;
    const plain = digits.replace(GROUPING[mark], '').replace(',', '.');
    // Dividing 7.1 by 100 would not give the double nearest to 0.071.
    const value = Number(percent ? `${plain}e-2` : plain);
    return Number.isFinite(value) ? value : NaN;
  };
  return [read('.'), read(',')];
}

/** The cell for a number that a file holds as a number. It reads the same under any `--decimal`. */
export function numberCell(value: number): string {
  const text = String(value);
  return DOUBTFUL.test(text) ? `${text}0` : text;
}

/** Reads a column as numbers. `gaps` are further spellings of a missing value. */
export function scanNumbers(cells: string[], gaps: ReadonlySet<string> = new Set()): NumberScan {
  const values = new Float64Array(cells.length).fill(NaN);
  const scan: NumberScan = { values, text: [], doubtful: [], marks: new Set() };
  for (let row = 0; row < cells.length; row++) {
    const cell = cells[row].trim();
    if (gaps.size > 0 && gaps.has(cell)) continue;
    const plain = PLAIN.test(cell) && !DOUBTFUL.test(cell) ? Number(cell.replace(',', '.')) : NaN;
    if (Number.isFinite(plain)) {
      values[row] = plain;
      if (cell.includes('.')) scan.marks.add('.');
      else if (cell.includes(',')) scan.marks.add(',');
    } else if (!GAP.test(cell) && !NUMBER_GAP.test(cell)) {
      scanUnusual(scan, cell, row);
    }
  }
  return scan;
}

function scanUnusual(scan: NumberScan, cell: string, row: number): void {
  const [point, comma] = readings(cell);
  scan.values[row] = Number.isNaN(point) ? comma : point;
  if (Number.isNaN(scan.values[row])) scan.text.push(row);
  else if (Number.isNaN(comma)) scan.marks.add('.');
  else if (Number.isNaN(point)) scan.marks.add(',');
  else if (point !== comma) scan.doubtful.push({ row, cell, comma });
}

/**
 * Settles the doubtful cells of a table's number columns, in place. The decimal mark is the one
 * that the column proves; else the `stated` one; else its `earlier` one, unless this file proves
 * to be written another way; else the one that the other columns prove. Returns those marks, for
 * the next file of its kind.
 */
export function settleNumbers(
  table: Table,
  scans: ReadonlyMap<Column, NumberScan>,
  stated?: DecimalMark,
  earlier: ReadonlyMap<Column, DecimalMark | undefined> = new Map(),
): Map<Column, DecimalMark | undefined> {
  const proven = new Set([...scans.values()].flatMap((scan) => [...scan.marks]));
  // Where commas part the cells, the point is the convention.
  if (proven.size === 0 && table.delimiter === ',') proven.add('.');
  const isAsEarlier = [...scans].every(([column, { marks }]) =>
    [...marks].every((mark) => mark === (earlier.get(column) ?? mark)),
  );

  const settled = new Map<Column, DecimalMark | undefined>();
  for (const [column, { values, doubtful, marks }] of scans) {
    const usual = (isAsEarlier ? earlier.get(column) : undefined) ?? only(proven);
    const mark = only(marks) ?? stated ?? (marks.size === 0 ? usual : undefined);
    settled.set(column, mark);
    for (const { row, cell, comma } of doubtful) {
      if (mark === ',') values[row] = comma;
      if (mark) continue;
      throw new InputError(
        `${table.place(row, column)}: ${show(cell)} is ${values[row]} with a decimal point and ` +
          `${comma} with a decimal comma, and the other cells do not show which is meant. ` +
          'Add --decimal point or --decimal comma.',
      );
    }
  }
  return settled;
}

function only(marks: Set<DecimalMark>): DecimalMark | undefined {
  return marks.size === 1 ? [...marks][0] : undefined;
}
