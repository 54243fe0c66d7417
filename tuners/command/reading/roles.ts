// The words that say which data a number was measured on.

const WORD = String.raw`(?:train(?:ing)?|val(?:id(?:ate|ation|ating)?)?|dev|eval(?:uate|uation|uating)?|test(?:ing)?|holdout)(?:[_-]?\d+)?`;
const EDGE = String.raw`[\p{L}\p{N}_/@\-]`;
const ALONE = new RegExp(String.raw`(?<!${EDGE}|\w\.)${WORD}(?!${EDGE}|\.\w)`, 'giu');
/** `0.3 (val)`, `0.3 on the test set` or `"split": "train"`. */
const AFTERWARDS = new RegExp(
  String.raw`^\S* ?(?:[([](${WORD})[)\]]|on (?:the )?(${WORD})\b)|\b(?:split|phase|mode|stage|subset|set|dataset)["']? ?[:=] ?["']?(${WORD})\b`,
  'iu',
);
const HEADING = new RegExp(
  String.raw`^[\W_]{0,40}(?:running )?(${WORD})(?: (?:set|metrics|results?|phase))?[\W_]{0,80}$`,
  'iu',
);
const WHOLE = new RegExp(`^${WORD}(?:'s)?$`, 'iu');

export const isRoleWord = (word: string) => WHOLE.test(word);

/** Whether a name says its own role, as `val_loss` does. */
export const hasRole = (name: string) => name.split(/[^\p{L}]+/u).some(isRoleWord);

/** One text for all spellings of a role: `Validation` and `val` are alike, and `valid_1` is not. */
export function roleOf(word: string): string {
  return word
    .toLowerCase()
    .replace(
      /^(train|val|eval|test)?(\p{L}*)[_-]?(\d*).*/u,
      (_, stem, rest, count) => `${stem ?? rest}${count}`,
    );
}

/** The role that a line gives to a value: the nearest word before it, or a remark after it. */
export function roleWordAround(before: string, after: string): string | undefined {
  const sentence = before.split(/\p{L}[.!] /u).at(-1)!;
  return AFTERWARDS.exec(after)?.slice(1).find(Boolean) ?? sentence.match(ALONE)?.at(-1);
}

/** The role of the lines below one such as `Validation:` or `*** eval metrics ***`. */
export const roleWordOfHeading = (line: string) => HEADING.exec(line)?.[1];
