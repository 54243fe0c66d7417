// What the text before a metric's name says about it.
import { readQuantity } from './quantity.js';
import { isRoleWord, roleWordBefore } from './roles.js';

const RECORD =
  /^(?:best|lowest|highest|min|max|minimum|maximum|previous|prev|old|initial|target|baseline|std|stdev|sd)$/i;
const NEUTRAL = /^(?:final|last|current|the|and|with|a|an|info|debug)$/i;
const LAST_WORD = /(?<![\p{L}\p{N}])(\p{L}+)(?:[^\p{L}]|(?<=\d)\p{L}+)*$/u;
const MAX_REMEMBERED = 100;

type Lead = ReturnType<typeof readLead>;

/**
 * `wanted` is the role word that the user's name starts with. A program's lines differ in little but
 * their numbers, so each kind is read once.
 */
export function leadReader(wanted: string | undefined): (text: string) => Lead {
  const known = new Map<string, Lead>();
  return (text) => {
    const kind = text.replace(/(?<![\w@-])\d+/g, '0');
    if (known.size > MAX_REMEMBERED) known.clear();
    if (!known.has(kind)) known.set(kind, readLead(kind, wanted));
    return known.get(kind)!;
  };
}

function readLead(text: string, wanted: string | undefined) {
  const isLiteral = wanted === undefined || endsInWord(text, wanted);
  const before = wanted && isLiteral ? text.slice(0, -wanted.length - 1) : text;
  // A new best is the value of the moment.
  const words = wordsLeadingUp(before.replace(/\bnew best /i, ': '));
  const [, opening = ''] = /^\W*(\w+)/.exec(before) ?? [];
  return {
    isLiteral,
    words,
    isRecord: [opening, ...words].some((word) => RECORD.test(word)),
    label: words.slice(-1).find((word) => !NEUTRAL.test(word) && !isRoleWord(word)),
    roleWord: roleWordBefore(text),
    lastWord: LAST_WORD.exec(before)?.[1] ?? '',
  };
}

const endsInWord = (text: string, word: string) =>
  text.endsWith(`${word} `) && !/[\p{L}\p{N}_]/u.test(text.at(-word.length - 2) ?? '');

/** Up to four words, with single spaces between them and the name. Another field's value is not one. */
function wordsLeadingUp(before: string): string[] {
  const [, number = '', run = ''] =
    /(\d )?(?<![^\s([{"'|:])((?:\p{L}[\p{L}\p{N}_'@-]* ){1,4})$/u.exec(before) ?? [];
  const words = run.split(' ').slice(0, -1);
  const [first = ''] = words;
  const isValue =
    readQuantity(first) ?? readQuantity(number + first) ?? /^(true|false)$/i.test(first);
  return isValue ? words.slice(1) : words;
}
