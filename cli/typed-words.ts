// What was typed, before yargs sees it. Left to itself, yargs reads a meaning into some of the user's
// own words (help, -1e-5, '- x'), and takes --flag=anything for a no.
import { suggest } from '../src/input/checks.js';
import { InputError, show } from '../src/input/errors.js';
import type { Command } from './command.js';
import { commands } from './commands.js';

const FLAG = /^(?!-(?:inf|infinity|nan)$)(--?[a-z][^=\s]*)(?:=(.*))?$/is;
const ABOUT_US = ['--help', '-h', '--version'];

const isTruth = (word: string) => word === 'true' || word === 'false';

/** Puts a space, to be trimmed again later, before each word that is the user's own text. */
export function forYargs([first, ...rest]: string[]): string[] {
  if (first === undefined) return [];
  if (first === 'help') return [...rest, '--help'];
  if (!Object.hasOwn(commands, first) || rest.join() === 'help') return [first, ...rest];
  return [first, ...rest.map((word) => (FLAG.test(word) || isTruth(word) ? word : ` ${word}`))];
}

export function checkWords({ usage, flags, takesProgram }: Command, [name, ...words]: string[]) {
  const known = [...Object.keys(flags), 'help', 'version'].map((flag) => `--${flag}`);
  const takesText = usage.endsWith('..]');
  const dashes = takesProgram
    ? " Your own program's flags go after --."
    : takesText
      ? ' Words of your own that start with a dash go after --.'
      : '';
  for (const word of words) {
    const [, flag, value] = FLAG.exec(word) ?? [];
    if (!flag) continue;
    const isToggle = flags[flag.replace(/^--(no-)?/, '')]?.option.type === 'boolean';
    if (isToggle && value !== undefined && !isTruth(value)) {
      throw new InputError(`${flag} takes no value, got ${show(value)}. Leave out the = sign.`);
    }
    // A script that passes on a program's complaint must not get the help, and exit code 0.
    if (takesText && ABOUT_US.includes(flag) && words.some((other) => /^ \d+$/.test(other))) {
      throw new InputError(
        `${flag} goes alone: 'stosoo ${name} ${flag}'. Nothing was recorded.${dashes}`,
      );
    }
    if (isToggle || flag === '-h' || known.includes(flag)) continue;
    const guess = suggest(flag, known);
    const advice = guess.startsWith('Did') ? guess : `See 'stosoo ${name} --help'.`;
    throw new InputError(`Unknown flag ${flag}. ${advice}${dashes}`);
  }
}
