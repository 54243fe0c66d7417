// Tells a user what was ambiguous in a program's output, and how to settle it.
import { show } from '../../../src/input/errors.js';
import { finderOf, type Mention, RANKS } from './mentions.js';
import { patternFor } from './pattern.js';

const MAX_SHOWN = 6;
const LINE_WIDTH = 120;

/** For mentions that must not be guessed between. */
export function describeRivals(name: string, mentions: Mention[], isScore: boolean): string {
  return [
    `${show(name)} could mean more than one of the numbers that the program prints. Say which:`,
    ...waysToPick(name, mentions, isScore),
  ].join('\n');
}

/** For mentions about different data, before it is known which comes last. */
export function describeMixed(name: string, mentions: Mention[], isScore: boolean): string {
  return [
    `${show(name)} is printed for more than one set of data. Its last value counts, and is refused if it may be training's. Say which you mean:`,
    ...waysToPick(name, mentions, isScore),
  ].join('\n');
}

/** For mentions of which the first is taken. */
export function describeDoubts(name: string, mentions: Mention[], isScore: boolean): string {
  return [
    `${show(name)} could mean more than one of the numbers that the program prints, and is read as the first of these:`,
    ...waysToPick(name, mentions, isScore),
  ].join('\n');
}

function waysToPick(name: string, mentions: Mention[], isScore: boolean): string[] {
  const group = !isScore && /^[A-Za-z_]\w*$/.test(name) ? name : undefined;
  let shown: string | undefined;
  return mentions.slice(0, MAX_SHOWN).flatMap((mention) => {
    const { line, at, rivalAt } = mention;
    const byPattern = (place: number) =>
      `--pattern '${patternFor(mention, place, mentions, group)}'`;
    const better = mentions.length > 1 && nameFor(name, mention, mentions);
    const ways: [number, string][] = [[at, better ? `the name "${better}"` : byPattern(at)]];
    if (mentions.length === 1 && rivalAt !== undefined) ways.push([rivalAt, byPattern(rivalAt)]);
    const start = Math.max(0, Math.min(at - LINE_WIDTH / 2, line.length - LINE_WIDTH));
    const quoted = `  | ${line
      .slice(start, start + LINE_WIDTH)
      .replace(/\p{Cc}/gu, ' ')
      .trim()}`;
    const lines = ways.map(([place, way]) => `      for ${numberAt(line, place)}, use ${way}`);
    return quoted === shown ? lines : [(shown = quoted), ...lines];
  });
}

const numberAt = (line: string, at: number) =>
  /[-+]?[\w.]+/.exec(line.slice(at, at + 40))?.[0] ?? 'it';

/** A longer name that picks this mention and none of the others, which is checked by trying it. */
function nameFor(name: string, mention: Mention, all: Mention[]): string | undefined {
  const { words, roleWord, label } = mention;
  const leads = [
    ...words.map((_, index) => words.slice(-1 - index)),
    ...(roleWord ? [[roleWord], [roleWord, label ?? '']] : []),
  ];
  return leads
    .map((lead) => [...lead.filter(Boolean), name].join(' '))
    .find((longer) => {
      const orderOf = ({ line, heading, at }: Mention) => {
        const found = finderOf(longer)(line, heading).find((each) => each.at === at);
        return found ? RANKS.indexOf(found.rank) : Infinity;
      };
      return all.every((other) => other === mention || orderOf(mention) < orderOf(other));
    });
}
