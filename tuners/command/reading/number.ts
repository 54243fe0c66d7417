// Numbers as programs print them.

const SIGN = '[-+−]?';
const EXPONENT = String.raw`(?:[eEdD][-+−]?\d+)?`;
const GROUPED = String.raw`[1-9]\d{0,2}(?:(?:,\d{3})+(?:\.\d+)?|(?:\.\d{3})+,\d+|(?:\.\d{3}){2,}|(?:[_'’\u00a0\u202f]\d{3})+(?:[.,]\d+)?)(?![\deE])`;
const RATIO = String.raw`\d+/[1-9]\d*(?![.\d])(?: \([\d.]+ ?%\))?`;
const DECIMAL = String.raw`(?:\d+(?:[.,]\d+|\.)?|\.\d+)${EXPONENT}`;
const NOT_FINITE = String.raw`(?:nan|NaN|NAN|Nan|inf|Inf|INF|[iI]nfinity|null|None|nil|undefined|NA|[nN]/[aA])\b|∞|<NA>`;

/** The source of a regular expression, without capturing groups. */
export const NUMBER = `${SIGN}(?:${RATIO}|${GROUPED}|${DECIMAL}|${NOT_FINITE})`;

const PLAIN = /^-?\d+(\.\d+)?$/;
const WHOLE_NUMBER = new RegExp(String.raw`^(${NUMBER})\s?%?$`, 'u');
const IS_GROUPED = new RegExp(`^${SIGN}${GROUPED}$`, 'u');

/**
 * The value of a printed number, or undefined if `text` is none. A percentage keeps its printed
 * size. A word for no value, such as JSON's `null` or R's `NA`, counts as NaN.
 */
export function readNumber(text: string): number | undefined {
  if (PLAIN.test(text)) return Number(text);
  const printed = WHOLE_NUMBER.exec(text.trim())?.[1].replaceAll('−', '-');
  if (printed === undefined) return undefined;
  if (/inf|∞/i.test(printed)) return printed.startsWith('-') ? -Infinity : Infinity;
  if (/\d\//.test(printed)) {
    const [part, whole] = printed.split('/').map(parseFloat);
    return ((printed.includes('%') ? 100 : 1) * part) / whole;
  }
  const digits = IS_GROUPED.test(printed) ? ungroup(printed) : printed;
  return Number(digits.replace(',', '.').replace(/d/i, 'e'));
}

/** Drops the thousands separator, which is the first mark among the digits. */
function ungroup(printed: string): string {
  return printed.replaceAll(/[^-+\d]/.exec(printed)![0], '');
}
