// Finds the places where a line gives a metric a value, with what the line says about each.
import { metricsInJson } from './data.js';
import { leadReader } from './lead.js';
import { leadingQuantity, type Quantity } from './quantity.js';
import { hasRole, isRoleWord, roleOf, roleWordAfter } from './roles.js';

/**
 * How surely a mention gives the metric, the surest first:
 * - `named`: the name and a value.
 * - `implied`: the name `val loss`, and a `loss` that the rest of its line says is validation's.
 * - `record`: a best so far, or another figure about the metric.
 * - `remark`: a sentence about the metric, as in `the loss is 0.31`.
 * - `count`: a count of something else, as in `val_loss: 3/5 epochs`.
 * - `faint`: likely no value at all, unless it stands where values have stood.
 */
export const RANKS = ['named', 'implied', 'record', 'remark', 'count', 'faint'] as const;

export interface Mention {
  line: string;
  /** Where the name and the value start. */
  nameAt?: number;
  at: number;
  /** NaN where the value is missing. */
  quantity: Quantity;
  rank: (typeof RANKS)[number];
  /** As printed: `Validation`. */
  roleWord?: string;
  /** The heading that it was read under. */
  heading?: string;
  /** The words that lead up to the name, as in `New best val_loss`. */
  words: string[];
  /** The last of them, if it may tell one quantity from another: `policy` in `policy loss`. */
  label?: string;
  /** What stands on either side of the name, which lines from one print statement share. */
  form: string;
  /** Where another number stands that could as well be the value. */
  rivalAt?: number;
}

/** Gives one metric's mentions in a line. `heading` is the role word that the line stands under. */
export type Finder = (line: string, heading?: string) => Mention[];

/** A name neither starts inside `val_loss` nor after the `val/`, `val.` or `val-` of one. */
const NAME_START = String.raw`(?<![\p{L}\p{N}_]|[\p{L}\p{N}_][/.@\-])`;
const GAP = '[ \\t\\u00a0]{0,80}';
const ASSIGNS = String.raw`\\?["']?${GAP}(=>|->|[:=])${GAP}`;
const SAYS = String.raw` (is|was|of|-):? +`;
const BESIDE = String.raw`(?:${GAP}[|│┃]|[ \t])${GAP}`;
/** `tensor(0.31)`, `np.float64(0.31)`, `[0.31]` and `"0.31"`. */
const WRAPPER = String.raw`(?:[A-Za-z][\w.]{0,20}\()?(?:\[{1,2}(?=[^,\] ]{1,40}\]))?\\?["']?`;
const ANY_NAME = new RegExp(
  String.raw`${NAME_START}(\p{L}[\p{L}\p{N}_/.@\-]{0,60})${ASSIGNS}${WRAPPER}`,
  'gu',
);
/** How far from a name its line is looked at, in characters. */
export const REACH = 200;

/** The rest of a word that turns out to be a file's name or a path. */
const IN_PATH = /^[^\s,;|"']*?(?:\.[a-z][a-z\d]+(?![^\s,;|"'.)])|\d[/\\][a-z]+[/\\_\d])/i;
const NO_VALUE = /^(?:-+|—|\?+|\*+|missing|error|failed|unknown)?["']?\s*(?:[,;|}]|$)/i;
const COUNTED =
  /^ (?:epoch|step|round|iteration|time|batch|check|evaluation|record)e?s?\b(?! ?[:=[]?\s*\d)/i;
const CHANGES_TO = /^%?\s*(?:-+>|=>|→)\s*/;
const RIVAL =
  /^%?(?: ?\/ ?|, ?| | ?\( *)(?=-?\d+(?:\.\d+)?(?:e-?\d+)?(?:$|[),;\]]|\s(?!\p{L}|%)))/u;
/** After a mere gap, a whole number is likely prose if a word with no value follows it. */
const PROSE = /^\d+(?:\/|:\s|\s+\p{L}\S*(?:$|\s+\p{L}))/u;
const MISSING = { value: NaN, unit: '', length: 0 };

export const escapeRegExp = (text: string) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

export function finderOf(name: string): Finder {
  const [, first = '', others] = /^(\S+) (.+)$/.exec(name) ?? [];
  const [wanted, stem] = isRoleWord(first) ? [first, others] : [undefined, name];
  const pattern = new RegExp(
    `${NAME_START}${escapeRegExp(stem)}(?:${ASSIGNS}|${SAYS}|${BESIDE})${WRAPPER}`,
    'gu',
  );
  const leaf = stem.split('.').at(-1)!;
  const leadOf = leadReader(wanted);
  const needsRole = wanted !== undefined || !hasRole(name);

  /** Adds what the words around the name say. */
  const placed = (value: Value, line: string, nameAt: number, heading?: string): Mention[] => {
    const lead = leadOf(line.slice(Math.max(0, nameAt - REACH), nameAt));
    const { isLiteral, words, label } = lead;
    const after = line.slice(value.at, value.at + REACH);
    const role = needsRole ? (roleWordAfter(after) ?? lead.roleWord ?? heading) : undefined;
    if (!isLiteral && roleOf(role ?? '') !== roleOf(wanted!)) return [];
    const { at, quantity, rivalAt } = value;
    const rank = value.rank ?? (lead.isRecord ? 'record' : isLiteral ? 'named' : 'implied');
    const roleWord = wanted === undefined ? role : undefined;
    const form = `${lead.lastWord} ${value.form}`;
    return [{ line, nameAt, at, quantity, rank, roleWord, heading, words, label, form, rivalAt }];
  };

  return (line, heading) => {
    if (!line.includes(leaf)) return [];
    const json = metricsInJson(line);
    const quantity = (json?.get(name) ?? json?.get(stem))?.at(-1);
    if (quantity) {
      const at = line.indexOf(`${leaf}"`);
      return placed({ at: at + leaf.length + 2, quantity, form: ':' }, line, at, heading);
    }
    const mentions: Mention[] = [];
    // `matchAll` would copy the pattern for each of millions of lines.
    for (let match; (match = pattern.exec(line));) {
      const value = valueAfter(match);
      if (value) mentions.push(...placed(value, line, match.index, heading));
    }
    return mentions;
  };
}

type Value = Pick<Mention, 'at' | 'quantity' | 'form' | 'rivalAt'> & Partial<Pick<Mention, 'rank'>>;

/** What follows a name and its sign. */
function valueAfter(match: RegExpExecArray): Value | undefined {
  const [whole, sign, verb] = match;
  const at = match.index + whole.length;
  const text = match.input.slice(at, at + REACH);
  const form = sign ?? verb ?? '';
  if (IN_PATH.test(text)) return undefined;
  const quantity = leadingQuantity(text);
  if (!quantity) {
    if (!sign) return undefined;
    // Where the line ends at once, the value may be on the next one.
    return {
      at,
      quantity: MISSING,
      form,
      ...(!(text && NO_VALUE.test(text)) && { rank: 'faint' }),
    };
  }
  const rest = text.slice(quantity.length);
  if (!sign && !quantity.unit && PROSE.test(text)) return { at, quantity, form, rank: 'faint' };
  if (COUNTED.test(rest)) return { at, quantity, form, rank: 'count' };
  const rank = verb ? 'remark' : undefined;
  const arrow = CHANGES_TO.exec(rest)?.[0] ?? '';
  const changed = arrow && leadingQuantity(rest.slice(arrow.length));
  if (changed)
    return { at: at + quantity.length + arrow.length, quantity: changed, form, rank, rivalAt: at };
  const gap = RIVAL.exec(rest)?.[0];
  return { at, quantity, form, rank, rivalAt: gap ? at + quantity.length + gap.length : undefined };
}

/** The names that `text` gives numbers for, to show when the wanted one is not among them. */
export function namesIn(text: string): string[] {
  const names = text
    .split(/[\r\n]/)
    .flatMap((line) => [
      ...(metricsInJson(line)?.keys() ??
        [...line.matchAll(ANY_NAME)]
          .filter(({ 0: whole, index }) =>
            leadingQuantity(line.slice(index + whole.length, index + REACH)),
          )
          .map(([, name]) => name)),
    ]);
  return [...new Set(names)];
}
