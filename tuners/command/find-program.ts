import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { basename, delimiter, resolve } from 'node:path';
import { InputError, show } from '../../src/input/errors.js';
import { placeholdersIn } from './calling/placeholders.js';

export const IS_WINDOWS = process.platform === 'win32';

/** Refuses a program that cannot start, before a trial is spent on finding that out. */
export function checkProgram(program: string, cwd = '.'): void {
  // With a placeholder, its name is not known yet. But a whole command in quotes is no name.
  const mayRun =
    placeholdersIn([program]).length > 0 ? !isWholeCommand(program, cwd) : canRun(program, cwd);
  if (!mayRun) throw new InputError(`Cannot run ${show(program)}: ${whyNot(program, cwd)}`);
}

/** As opposed to a path with a space in it. */
function isWholeCommand(program: string, cwd: string): boolean {
  const [first, ...rest] = program.split(/\s/);
  return rest.length > 0 && (program === basename(program) || canRun(first, cwd));
}

const canRun = (program: string, cwd: string) => findProgram(program, cwd) !== undefined;

/** The file that the system would run. Windows looks in `cwd` first, and tries extensions. */
export function findProgram(program: string, cwd: string): string | undefined {
  const { PATH = '', PATHEXT = '.COM;.EXE;.BAT;.CMD' } = process.env;
  const onPath = [...(IS_WINDOWS ? ['.'] : []), ...PATH.split(delimiter)];
  // The bare name comes last, as npm puts a POSIX script of that name beside each .cmd.
  const suffixes = IS_WINDOWS ? [...PATHEXT.toLowerCase().split(';'), ''] : [''];
  return (program === basename(program) ? onPath : ['.'])
    .map((folder) => folder.replace(/^"(.*)"$/, '$1'))
    .flatMap((folder) => suffixes.map((suffix) => resolve(cwd, folder, program + suffix)))
    .find(isExecutable);
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
  } catch {
    return false;
  }
  try {
    return statSync(path).isFile();
  } catch {
    // The Microsoft Store's programs are aliases, which can be run but not looked at.
    return IS_WINDOWS;
  }
}

function whyNot(program: string, cwd: string): string {
  const path = resolve(cwd, program);
  if (isExecutable(path)) return `it is not on the PATH. Write ./${program}.`;
  if (program && existsSync(path)) {
    return `it is not executable. Put its interpreter first, as in 'python ${program}'.`;
  }
  if (/^\w+=/.test(program)) return `no shell is involved. To set a variable, put 'env' first.`;
  if (/\s/.test(program)) {
    return 'no such program was found. Give it and its arguments as separate words, unquoted.';
  }
  const hint = canRun(`${program}3`, cwd) ? `Try ${program}3.` : 'Check its name and the PATH.';
  return `no such program was found. ${hint}`;
}
