// What was typed, before yargs sees it. Left to itself, yargs reads a meaning into some of the user's
// own words (help, -1e-5, '- x'), and takes --flag=anything for a no.
import { suggest } from '../src/input/checks.js';
import { InputError, show } from '../src/input/errors.js';
import type { Command } from './command.js';
import { commands } from './commands.js';

const FLAG = /^(?!-(?:inf|infinity|nan)$)(--?[a-z][^=\s]*)(?:=(.*))?$/is;
const ABOUT_US = ['--help', '-h', '--version'];

/** A number, or `NAME=NUMBER`. */
const RESULT = /^ (\S+=)?[-+.\de]+$/i;
const YES = /^(true|yes|y|on|1)$/i;
const NO = /^(false|no|n|off|0|none|)$/i;

const isTruth = (word: string) => word === 'true' || word === 'false';

/** Puts a space, to be trimmed again later, before each word that is the user's own text. */
export function forYargs([first, ...rest]: string[]): string[] {
  if (first === undefined) return [];
  if (first === 'help') return [...rest, '--help'];
  if (!Object.hasOwn(commands, first) || rest.join() === 'help') return [first, ...rest];
  return [first, ...rest.map((word) => (FLAG.test(word) || isTruth(word) ? word : ` ${word}`))];
}

/** Refuses what yargs would misread, and spells out each yes or no as yargs wants it. */
export function checkWords(command: Command, [name, ...words]: string[]): string[] {
  const { usage, flags, takesProgram } = command;
  const known = [...Object.keys(flags), 'help', 'version'].map((flag) => `--${flag}`);
  const takesText = usage.endsWith('..]');
  const dashes = takesProgram
    ? " Your own program's flags go after --."
    : takesText
      ? ' Words of your own that start with a dash go after --.'
      : '';
  const typeOf = (flag = '') => flags[flag.replace(/^--(no-)?/, '')]?.option.type;
  const operands = words.filter(
    (word, at) => word.startsWith(' ') && typeOf(words[at - 1]) !== 'string',
  );
  const hasProse = takesText && operands.slice(1).some((word) => !RESULT.test(word));
  const checked = words.map((word) => {
    const [, flag, value] = FLAG.exec(word) ?? [];
    if (!flag) return word;
    if (typeOf(flag) === 'boolean') {
      if (value === undefined) return word;
      if (YES.test(value) || NO.test(value)) return `${flag}=${YES.test(value)}`;
      throw new InputError(
        `${flag} takes only yes or no, got ${show(value)}. Leave out the = sign.`,
      );
    }
    // A script that passes on a program's complaint must not get the help, and exit code 0.
    if (hasProse && ABOUT_US.includes(flag)) {
      throw new InputError(
        `${flag} goes alone: 'stosoo ${name} ${flag}'. Nothing was recorded.${dashes}`,
      );
    }
    if (flag === '-h' || known.includes(flag)) return word;
    const guess = suggest(flag, known);
    const advice = guess.startsWith('Did') ? guess : `See 'stosoo ${name} --help'.`;
    throw new InputError(`Unknown flag ${flag}. ${advice}${dashes}`);
  });
  return [name, ...checked];
}
