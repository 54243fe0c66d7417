import type { Value } from '../../space/types.js';
import { textOf } from '../../space/values.js';

/** Words that a spreadsheet, pandas or our own import would take for something other than text. */
const KEYWORD = /^(true|false|null|none|nan|na|n\/a|inf|infinity)$/i;
const DATE = /^(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}[\s./-]*\d[\d\s,./:-]*$/i;

/**
 * A value as a CSV cell holds it. Text that could pass for a formula, a number, a date or a keyword
 * gets a leading apostrophe, which is how spreadsheets mark text. A list or an object is
 * JSON, and no value gives an empty cell.
 */
export function toCell(value: Value | undefined): string {
  if (typeof value !== 'string') return value === undefined ? '' : textOf(value);
  const evident = /^\p{L}/u.test(value) && !KEYWORD.test(value.trim()) && !DATE.test(value);
  return evident ? value : `'${value}`;
}

/** A cell as it is, unless a spreadsheet would run it as a formula. */
export function defuse(cell: string): string {
  return /^\s*[-+=@]/.test(cell) && Number.isNaN(Number(cell)) ? `'${cell}` : cell;
}

/** The text in a cell, without the mark that `toCell` may have given it. */
export function cellText(cell: string): string {
  return cell.startsWith("'") ? cell.slice(1) : cell;
}

/** What `toCell` was given, where that is known not to be a number. */
export function fromCell(cell: string): Value {
  try {
    if (/^[[{]/.test(cell)) return JSON.parse(cell) as Value;
    if (/^(true|false|null)$/i.test(cell)) return JSON.parse(cell.toLowerCase()) as Value;
  } catch {
    // It only starts as JSON does.
  }
  return cellText(cell);
}

/** One line of CSV, with its line end. */
export function csvLine(cells: readonly string[], delimiter = ','): string {
  const needsQuotes = (cell: string) =>
    /["\r\n\t;|]|^\s|\s$/.test(cell) || cell.includes(delimiter);
  const quoted = cells.map((cell) =>
    needsQuotes(cell) ? `"${cell.replaceAll('"', '""')}"` : cell,
  );
  return `${quoted.join(delimiter)}\n`;
}

/** Joins lines into a file. Excel needs a byte-order mark to read anything but ASCII as UTF-8. */
export function csvFile(lines: readonly string[]): string {
  const text = lines.join('').replaceAll('\0', '\uFFFD');
  return /\P{ASCII}/u.test(text) ? `\uFEFF${text}` : text;
}
