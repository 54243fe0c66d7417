import { InputError, messageOf } from '../src/input/errors.js';
import { hidePasswords } from '../src/study/storage/passwords.js';
import { stderrStyle } from '../src/terminal/style.js';
import { flush, note } from './output/streams.js';

export const EXIT = { done: 0, failed: 1, badInput: 2, nothingLeft: 3, interrupted: 130 } as const;

/** Time for the user's code to finish writing its own files. */
const LINGER_MS = 500;

/** Prints what went wrong, without a stack trace unless one is asked for. Returns the exit code. */
export function reportError(error: unknown): number {
  note(`${stderrStyle.red('Error:')} ${hidePasswords(messageOf(error))}`);
  if (process.env.STOSOO_DEBUG) {
    for (let cause = error; cause instanceof Error; cause = cause.cause)
      note(hidePasswords(cause.stack ?? ''));
  }
  // By name too, since a tuning module may load another copy of the library.
  const badInput = error instanceof InputError || (error as Error | null)?.name === 'InputError';
  return badInput ? EXIT.badInput : EXIT.failed;
}

/** Ends the process if a timer or a socket of the user's code would keep it alive. */
export function exitSoon(): void {
  setTimeout(() => void flush().then(() => process.exit()), LINGER_MS).unref();
}
