import { isMainThread } from 'node:worker_threads';
import { InputError } from '../../input/errors.js';

/** Taken early, since the script may change either, and will do so again in the worker. */
const START = { cwd: process.cwd(), argv: process.argv.slice(1) };

const TEST_RUNNER = /node_modules[\\/](\.bin[\\/])?(vitest|tinypool|jest|ava)\b/;
const INLINE_CODE = /^(-e|-p|-pe|--eval|--print)(=|$)/;
const DEBUGGER = /^--inspect/;

/** The arguments and folder with which Node runs this process's script again. */
export function commandLine(): { args: string[]; cwd: string } {
  const [script = '-'] = START.argv;
  const inline = process.execArgv.some((arg) => INLINE_CODE.test(arg));
  if (!isMainThread || TEST_RUNNER.test(script) || (script === '-' && !inline)) {
    throw new InputError(
      'workers: each worker runs your script again, and there is no script to run in a REPL, a ' +
        'thread or a test runner. Put the call in a file and run that, or leave workers out.',
    );
  }
  const args = /\.[cm]?tsx?$/.test(script) ? asTyped() : [...process.execArgv, ...START.argv];
  const isOurs = (arg: string) => DEBUGGER.test(arg) && process.execArgv.includes(arg);
  return { args: args.filter((arg) => !isOurs(arg)), cwd: START.cwd };
}

/** A launcher such as jiti takes itself out of `argv`. The diagnostic report still has it. */
function asTyped(): string[] {
  const report = process.report.getReport() as { header: { commandLine: string[] } };
  return report.header.commandLine.slice(1);
}
