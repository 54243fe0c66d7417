import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { basename, delimiter, resolve } from 'node:path';
import { InputError, show } from '../../src/input/errors.js';
import { placeholdersIn } from './arguments.js';

const SUFFIXES = process.platform === 'win32' ? ['', '.exe', '.com'] : [''];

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

function canRun(program: string, cwd: string): boolean {
  const folders = program === basename(program) ? (process.env.PATH ?? '').split(delimiter) : ['.'];
  return folders.some((folder) =>
    SUFFIXES.some((suffix) => isExecutable(resolve(cwd, folder, program + suffix))),
  );
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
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
