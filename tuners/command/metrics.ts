// Finds named numbers in a line of a program's output.
import { isRecord } from '../../src/input/checks.js';
import { InputError, messageOf, show } from '../../src/input/errors.js';
import { NUMBER, readNumber } from './number.js';

/** A name neither starts inside `val_loss` nor after the `val/`, `val.` or `val-` of one. */
const NAME_START = String.raw`(?<![\p{L}\p{N}_]|[\p{L}\p{N}_][/.@\-])`;
const GAP = '[ \\t\\u00a0]{0,80}';
/** `tensor(0.31)`, `np.float64(0.31)`, `[0.31]` and `"0.31"`. */
const WRAPPER = String.raw`(?:[A-Za-z][\w.]{0,20}\()?(?:\[(?=[^,\]]{1,40}\]))?\\?["']?`;
const ASSIGNED = String.raw`\\?["']?${GAP}(?:=>|->|[:=])${GAP}${WRAPPER}(${NUMBER})`;
/** After a mere gap or a table's rule, a whole number is likely prose unless it stands alone. */
const BESIDE = String.raw`(?:${GAP}[|│]|[ \t])${GAP}(?!\d+(?:[ \t]*[\p{L}/]|:\s))(${NUMBER})`;
const ANY_NAME = new RegExp(
  String.raw`${NAME_START}(\p{L}[\p{L}\p{N}_/.@\-]{0,60})(?:${ASSIGNED})`,
  'gu',
);
const MAX_NESTING = 8;

/** Gives the last value of one metric in a line, or undefined if the line has none. */
export type Finder = (line: string) => number | undefined;

export function finderOf(name: string): Finder {
  const escaped = name.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
  const pattern = new RegExp(`${NAME_START}${escaped}(?:${ASSIGNED}|${BESIDE})`, 'gu');
  const leaf = name.split('.').at(-1)!;
  return (line) => {
    if (!line.includes(leaf)) return undefined;
    const exact = metricsInJson(line)?.get(name);
    if (exact !== undefined) return exact;
    // `matchAll` would copy the pattern for each of millions of lines.
    let last: RegExpExecArray | undefined;
    for (let match; (match = pattern.exec(line));) last = match;
    return last && readNumber(last[1] ?? last[2]);
  };
}

/**
 * A finder for each of `names`. In a custom pattern, a group named after a metric gives that
 * metric; without such groups, the first group gives the first metric.
 */
export function findersOf(names: readonly string[], pattern?: string): Map<string, Finder> {
  const finders = new Map(names.map((name) => [name, finderOf(name)]));
  if (pattern === undefined) return finders;
  const expression = compile(pattern);
  const empty = new RegExp(`${expression.source}|`).exec('')!;
  const named = names.filter((name) => Object.hasOwn(empty.groups ?? {}, name));
  for (const name of named.length > 0 ? named : [names[0]]) {
    finders.set(name, (line) =>
      [...line.matchAll(expression)]
        .map((match) =>
          named.length > 0 ? match.groups![name] : match[Math.min(1, match.length - 1)],
        )
        .map((text) => readNumber(text?.replace(/[.,]$/, '') ?? ''))
        .findLast((value) => value !== undefined),
    );
  }
  return finders;
}

/** The names that `text` gives numbers for, to show when the wanted one is not among them. */
export function namesIn(text: string): string[] {
  const names = text
    .split(/[\r\n]/)
    .flatMap((line) => [
      ...(metricsInJson(line)?.keys() ?? [...line.matchAll(ANY_NAME)].map(([, name]) => name)),
    ]);
  return [...new Set(names)];
}

/** The numbers in parsed data by dotted path, as in `val.loss`. Of a list, the last one counts. */
export function metricsInData(data: unknown): Map<string, number> {
  const found = new Map<string, number>();
  const visit = (value: unknown, path: string[], depth: number): void => {
    if (depth > MAX_NESTING) return;
    if (Array.isArray(value)) {
      for (const item of value) visit(item, path, depth + 1);
    } else if (isRecord(value)) {
      for (const [key, item] of Object.entries(value)) visit(item, [...path, key], depth + 1);
    } else {
      const number = typeof value === 'number' ? value : readNumber(String(value));
      if (number !== undefined) found.set(path.join('.'), number);
    }
  };
  visit(data, [], 0);
  return found;
}

function metricsInJson(line: string): Map<string, number> | undefined {
  if (!/^\s*\{\s*"/.test(line)) return undefined;
  try {
    return metricsInData(JSON.parse(line));
  } catch {
    // Python writes NaN into its JSON. Such a line is read as text.
    return undefined;
  }
}

function compile(pattern: string): RegExp {
  try {
    return new RegExp(pattern.replaceAll('(?P<', '(?<'), 'g');
  } catch (error) {
    const cause = messageOf(error).split(': ').at(-1);
    throw new InputError(
      `The pattern ${show(pattern)} is not a regular expression: ${cause}. ` +
        String.raw`Try one like 'Final score (\S+)'.`,
    );
  }
}
