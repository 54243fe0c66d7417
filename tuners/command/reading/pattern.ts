// A user's own regular expression, for output that no name picks.
import { InputError, messageOf, show } from '../../../src/input/errors.js';
import { escapeRegExp, type Finder, finderOf, type Mention } from './mentions.js';
import { readQuantity } from './quantity.js';
import { roleWordBefore } from './roles.js';

const MAX_WORDS = 12;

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
        .flatMap((text) => readQuantity(text?.replace(/[.,]$/, '') ?? '') ?? [])
        .slice(-1)
        .map((quantity) => ({ line, at: 0, quantity, rank: 'named', words: [], form: '' })),
    );
  }
  return finders;
}

/**
 * A pattern for the number at `at` in lines like this mention's, with as many of the words before it
 * as it takes to pass over `others`. `group` names its metric.
 */
export function patternFor(
  mention: Mention,
  at: number,
  others: Mention[],
  group?: string,
): string {
  const { line, nameAt = 0 } = mention;
  const before = line.slice(0, nameAt);
  const roleWord = roleWordBefore(before);
  const latest = roleWord ? before.lastIndexOf(roleWord) : nameAt;
  const starts = [...before.matchAll(/(?<![\p{L}\p{N}])\p{L}/gu)]
    .map(({ index }) => index)
    .filter((index) => index <= latest);
  const number = String.raw`(${group ? `?<${group}>` : ''}[\w.+-]+)`;
  // The digits of a name such as Acc@1 stay.
  const nameEnd = nameAt + line.slice(nameAt, at).search(/[\s:=]|$/);
  const anyNumber = (text: string) =>
    escapeRegExp(text).replace(/\d(?:\d|\\\.|e[-+]?\d)*/g, String.raw`[\d.e+-]+`);
  const from = (start: number) =>
    (
      anyNumber(line.slice(start, nameAt)) +
      escapeRegExp(line.slice(nameAt, nameEnd)) +
      anyNumber(line.slice(nameEnd, at))
    )
      .replace(/(\\[([])\s*|\s+/g, String.raw`$1\s*`)
      .replace(/['"\p{Cc}]/gu, '.') + number;
  const passesOver = (pattern: string) =>
    others.every((other) => other.line === line || !new RegExp(pattern).test(other.line));
  return starts.slice(-MAX_WORDS).reverse().map(from).find(passesOver) ?? `^${from(0)}`;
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
