// Dates and times of day, as days since 1970. A time is taken as written, whatever its zone.
import { isGap } from '../../src/files/csv/numbers.js';

/** Which of the two comes first in `01/02/2024`. */
export type DateOrder = 'day' | 'month';

export interface DateScan {
  /** NaN for a gap, and for a cell that is no date. */
  values: Float64Array;
  order?: DateOrder;
  /** The first cell that cannot be read, and why. */
  fault?: { row: number; reason: string };
}

const DAY_SECONDS = 86_400;

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const MONTH = String.raw`(?<month>${MONTHS.join('|')})[a-z]*\.?`;
const YEAR = String.raw`(?<year>\d{4}|\d\d)`;
const CLOCK =
  String.raw`(?<hour>\d\d?):(?<minute>[0-5]\d)(?::(?<second>[0-5]\d(?:[.,]\d+)?))?` +
  String.raw`(?:\s?(?<half>[ap])\.?m\.?)?(?: ?(?:z|utc|gmt|[-+]\d\d(?::?\d\d)?))?`;

/** `one` and `two` are the day and the month, in an order that the cell alone may not show. */
const FORMS = [
  ...[
    String.raw`(?<year>\d{4})([-/.])(?<month>\d\d?)\2(?<day>\d\d?)`,
    String.raw`(?<year>(?:19|20)\d\d)(?<month>\d\d)(?<day>\d\d)`,
    String.raw`(?<one>\d\d?)([-/])(?<two>\d\d?)\2${YEAR}`,
    // With a short year every part has two digits, or 1.2.10 would be a date too.
    String.raw`(?=\d\d\.\d\d\.|\S*\.\d{4})(?<day>\d\d?)\.(?<month>\d\d?)\.${YEAR}`,
    String.raw`(?<day>\d\d?)\.?[- ]${MONTH}[- ]${YEAR}`,
    String.raw`${MONTH} (?<day>\d\d?),? (?<year>\d{4})`,
  ].map((date) => `${date}(?:(?:T|,? +)${CLOCK})?`),
  String.raw`(?<year>(?:19|20)\d\d)[-/](?<month>\d\d)`,
  String.raw`${MONTH}[- ](?<year>\d{4})`,
  CLOCK,
].map((form) => new RegExp(`^${form}$`, 'i'));

/** Seconds or milliseconds since 1970, from 1973 to 2096. */
const UNIX_TIME = /^([1-3]\d{9}|[1-9]\d{8})(\d{3}|\.\d+)?$/;

/** A spreadsheet's count of days, from 1954 to 2064, and what it is on the first day of 1970. */
const SERIAL = /^[2-5]\d{4}(\.\d+)?$/;
const SERIAL_1970 = 25_569;

const TIME_NAME = /time|date|epoch|created|(^|[^a-z])(ts|at|day)$/i;
const DATE_NAME = /(^|[^a-z])date([^a-z]|$)|^day$/i;

/** Whether a cell is a date. A bare number is one only in a column that is named like one. */
export function looksLikeDate(cell: string, name: string): boolean {
  if (UNIX_TIME.test(cell)) return TIME_NAME.test(name);
  return SERIAL.test(cell) ? DATE_NAME.test(name) : !dateReadings(cell).every(Number.isNaN);
}

/** The days that a cell stands for with the day first and with the month first; NaN if none. */
export function dateReadings(cell: string): [day: number, month: number] {
  const text = cell.trim();
  if (SERIAL.test(text)) return [Number(text) - SERIAL_1970, Number(text) - SERIAL_1970];
  const unix = UNIX_TIME.exec(text);
  if (unix) {
    const days = Number(`${unix[1]}.${unix[2]?.replace('.', '') ?? 0}`) / DAY_SECONDS;
    return [days, days];
  }
  for (const form of FORMS) {
    const parts = form.exec(text)?.groups;
    if (!parts) continue;
    const { year = '1970', month = '1', day = '1', one = day, two = month } = parts;
    const time = timeOf(parts);
    const dayFirst = daysOf(year, two, one) + time;
    return [dayFirst, parts.one ? daysOf(year, one, two) + time : dayFirst];
  }
  return [NaN, NaN];
}

function daysOf(year: string, month: string, day: string): number {
  // POSIX's rule for a year of two digits.
  const century = year.length > 2 ? 0 : Number(year) < 69 ? 2000 : 1900;
  const index = /\d/.test(month) ? Number(month) - 1 : MONTHS.indexOf(month.toLowerCase());
  const date = new Date(Date.UTC(century + Number(year), index, Number(day)));
  return date.getUTCMonth() === index ? date.getTime() / (1000 * DAY_SECONDS) : NaN;
}

function timeOf({ hour = '0', minute = '0', second = '0', half }: Record<string, string>): number {
  if (Number(hour) > (half ? 12 : 24)) return NaN;
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  return (3600 * hours + 60 * Number(minute) + Number(second.replace(',', '.'))) / DAY_SECONDS;
}

/** Reads a column as dates. Its order is the one that a cell proves, or else the `earlier` one. */
export function scanDates(
  cells: string[],
  gaps: ReadonlySet<string>,
  earlier?: DateOrder,
): DateScan {
  const [day, month] = [0, 1].map(() => new Float64Array(cells.length).fill(NaN));
  let proven: DateOrder | undefined;
  let doubtful: number | undefined;
  for (let row = 0; row < cells.length; row++) {
    if (isGap(cells[row]) || gaps.has(cells[row].trim())) continue;
    [day[row], month[row]] = dateReadings(cells[row]);
    const [notDay, notMonth] = [Number.isNaN(day[row]), Number.isNaN(month[row])];
    if (notDay && notMonth) return { values: day, fault: { row, reason: NOT_A_DATE } };
    if (notDay || notMonth) {
      const order = notDay ? 'month' : 'day';
      if ((proven ??= order) !== order) return { values: day, fault: { row, reason: MIXED } };
    } else if (day[row] !== month[row]) doubtful ??= row;
  }
  const order = proven ?? earlier;
  if (!order && doubtful !== undefined) {
    return { values: day, fault: { row: doubtful, reason: DOUBTFUL } };
  }
  return { values: order === 'month' ? month : day, order };
}

const NOT_A_DATE =
  'is not a date. Write it as 2024-01-31, or name it with --missing if it is a gap';
const MIXED =
  'has the day and the month in another order than the rows above. Write all as 2024-01-31';
const DOUBTFUL =
  'may have the day or the month first, and no other cell tells. Write all as 2024-01-31';

/** A span of dates to the day, or of times of day to the minute. */
export function showSpan(ends: number[]): string {
  const [from, to] = ends.every(isTimeOfDay) ? [11, 16] : [0, 10];
  const show = (days: number) => new Date(Math.round(days * DAY_SECONDS) * 1000).toISOString();
  return ends.map((days) => show(days).slice(from, to)).join(' to ');
}

export const isTimeOfDay = (days: number) => days >= 0 && days <= 1;
