// Between a command as people type it and its words. No shell is involved in either direction.
import { InputError, show } from '../../src/input/errors.js';
import { shellWord } from '../../src/report/format.js';

const WORD = /(?:[^\s'"]|'[^']*'|"(?:\\"|[^"])*")+|['"]/g;
const QUOTED = /'([^']*)'|"((?:\\"|[^"])*)"/g;
const OPERATOR = /^(\d?[<>]|[|&;])/;

/** Splits at spaces, except inside quotes. Backslashes are kept, for Windows paths. */
export function splitWords(line: string): string[] {
  const words = line.replace(/\s\\(\s|$)/g, ' ').match(WORD) ?? [];
  return words.map((word) => {
    if (word === '"' || word === "'") {
      throw new InputError(`a quote is left open in ${show(line)}.`);
    }
    if (OPERATOR.test(word)) {
      throw new InputError(
        `the command runs without a shell, so ${word} would not work. Put it in a script.`,
      );
    }
    return word.replace(
      QUOTED,
      (_, single?: string, double?: string) => single ?? double!.replaceAll('\\"', '"'),
    );
  });
}

/** A line that a POSIX shell reads as these words, with nothing in it that a terminal would obey. */
export function joinWords(words: readonly string[]): string {
  const octal = (text: string) => [...Buffer.from(text)].map((byte) => `\\${byte.toString(8)}`);
  return words
    .map(shellWord)
    .join(' ')
    .replace(/[^\n\P{Cc}]+/gu, (controls) => `'"$(printf '${octal(controls).join('')}')"'`);
}
