// The epochs, rounds and steps that a program counts in its output.

export interface Count {
  at: number;
  /** The total, as in `Epoch 3/50`. */
  of?: number;
  /** Its line leaves no doubt that it counts progress, as `epoch=50` in a list of options would. */
  firm?: boolean;
}

export interface Counts {
  epoch?: Count;
  /** Steps, iterations or rounds, which may start again in each epoch. */
  step?: Count;
  /** A tqdm bar's count. */
  bar?: Count;
}

const WHOLE = String.raw`\d{1,3}(?:,\d{3})+(?!\d)|\d+`;
const NAMED = new RegExp(
  String.raw`(?<![\w/.\-]|(?:per|best|from|max) )(?:(epoch|ep)|(?:global_)?step|iter(?:ation)?|round|generation|episode)` +
    String.raw`["']? {0,12}[:=]? {0,12}["'[(#]? {0,12}(${WHOLE})(\.\d+)?(?![a-z\d]|\.\d)(?: ?(?:/|of) ?(${WHOLE}))?`,
  'gi',
);
const MAY_BE_NAMED = /ep|iter|round|generation/i;
/** XGBoost's and LightGBM's `[12]`, CatBoost's `12:`, or `[12/50]`. */
const LEADING = /^(?:\[(\d+)\](?:\t| {2})|(\d+):\t|\[ *(\d+)\/(\d+)\])/;
const BAR = /\| *(\d+)\/(\d+) \[/;

/** The counts in a line, the first of each kind, or undefined if it has none. */
export function countsIn(line: string): Counts | undefined {
  let counts: Counts | undefined;
  const [, done, total] = BAR.exec(line) ?? [];
  if (done) counts = { bar: countOf(done, total) };
  const [, round, numbered, part, whole] = LEADING.exec(line) ?? [];
  const leading = round ?? numbered ?? part;
  if (leading) counts = { ...counts, step: countOf(leading, whole) };
  if (!MAY_BE_NAMED.test(line)) return counts;
  for (let match; (match = NAMED.exec(line));) {
    const [, isEpoch, at, fraction = '', of] = match;
    const firm = of !== undefined || /^\W*epoch +\d/i.test(line);
    counts ??= {};
    counts[isEpoch ? 'epoch' : 'step'] ??= { ...countOf(at + fraction, of), firm };
  }
  return counts;
}

function countOf(at: string, of?: string): Count {
  const read = (digits: string) => Number(digits.replaceAll(',', ''));
  return { at: read(at), of: of === undefined ? undefined : read(of) };
}
