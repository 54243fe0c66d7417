// The words that say which data a number was measured on.

const WORD = String.raw`(?:train(?:ing)?|val(?:id(?:ate|ation|ating)?)?|dev|eval(?:uate|uation|uating)?|test(?:ing)?|holdout)(?:[_-]?\d+)?`;
const EDGE = String.raw`[\p{L}\p{N}_/@\-]`;
const ALONE = new RegExp(String.raw`(?<!${EDGE}|\w\.)${WORD}(?!${EDGE}|\.\w)`, 'giu');
/** `0.3 (val)`, `0.3 on the test set` or `"split": "train"`. */
const AFTERWARDS = new RegExp(
  String.raw`^\S* ?(?:[([](${WORD})[)\]]|on (?:the )?(${WORD})\b)|\b(?:split|phase|mode|stage|subset|set|dataset)["']? ?[:=] ?["']?(${WORD})\b`,
  'iu',
);
const TITLE = /^(\W{0,40})([a-z]\w{0,20}(?: [a-z]{1,20}){0,2})(\W{0,80})$/i;
const ROLE_TITLE = new RegExp(`^(?:running )?(${WORD})(?: (?:set|metrics|results?|phase))?$`, 'i');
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

/** Whether a role is that of data which is not trained on. */
export const isHeldOut = (role: string) => role !== '' && !role.startsWith('train');

/** The nearest in the same sentence. */
export function roleWordBefore(text: string): string | undefined {
  return text
    .split(/\p{L}[.!] /u)
    .at(-1)!
    .match(ALONE)
    ?.at(-1);
}

/** `text` starts with a value. */
export const roleWordAfter = (text: string) => AFTERWARDS.exec(text)?.slice(1).find(Boolean);

/** A line such as `Validation:` or `*** eval metrics ***`, which gives those below it their role. */
export interface Heading {
  word: string;
  /** The marks on either side. */
  shape: string;
}

/** The heading that holds from this line on. One with no role ends another of its shape. */
export function headingAfter(line: string, before: Heading | undefined): Heading | undefined {
  const [, lead, title, trail] = TITLE.exec(line) ?? [];
  if (!title) return before;
  const shape = `${lead} ${trail.replaceAll(' ', '')}`;
  const word = ROLE_TITLE.exec(title)?.[1];
  if (word) return { word, shape };
  return shape === before?.shape && /[:/*]/.test(trail) ? undefined : before;
}
