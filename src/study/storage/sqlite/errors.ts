import { InputError, messageOf } from '../../../input/errors.js';
import { damaged, PATIENCE, StorageError } from '../storage.js';

/** SQLite's primary result codes, by what they mean to us: sqlite.org/rescode.html. */
const BUSY = [5, 15];
const CORRUPT = 11;
const NO_ACCESS = [3, 8, 14];
const NOT_A_DATABASE = 26;

/** The low byte of an extended result code is the primary one. It is 0 for other errors. */
const codeOf = (error: unknown) =>
  Number((error as { rawCode?: number } | undefined)?.rawCode) & 0xff;

export const isBusy = (error: unknown) => BUSY.includes(codeOf(error));

/** What SQLite throws when it meets a lock, for when we meet one ourselves. */
export const busy = () => Object.assign(new Error('database is locked'), { rawCode: BUSY[0] });

export function foreign(label: string): InputError {
  return new InputError(
    `${label} is not a stosoo storage and was left untouched. Choose another file.`,
  );
}

export function lockedOut(label: string, locker: string): StorageError {
  return new StorageError(
    `${label} has been kept locked for ${PATIENCE} s by ${locker}. Earlier results are safe. ` +
      'End that one, then run again to resume.',
  );
}

/** An error of SQLite or of the file system, with its way out. Any other comes back as it is. */
export function explain(label: string, error: unknown): unknown {
  const [code, message] = [codeOf(error), messageOf(error)];
  if (code === NOT_A_DATABASE) return foreign(label);
  if (code === CORRUPT || /^(no such|unsupported file)/.test(message))
    return damaged(label, message);
  const failedCall = error instanceof Error && 'syscall' in error;
  if (NO_ACCESS.includes(code) || (failedCall && !/^(ENOSPC|EDQUOT)/.test(message))) {
    return new InputError(
      `${label} cannot be used (${message}). The file, its folder and any ${label}-… file ` +
        'beside it must be writable.',
    );
  }
  if (code === 0 && !failedCall) return error;
  return new StorageError(
    `${label} could not be written (${message}). Earlier results are safe. ` +
      'Check that the disk has room, then run again to resume.',
    { cause: error },
  );
}
