import { InputError } from '../../input/errors.js';

/**
 * The version of the tables and of the entries in them. Format 2 only adds events and fields, so a
 * storage in format 1 is read as it is, and gets the new number along with its next entry.
 */
export const FORMAT = 2;

/** Seconds for which a storage that is locked or out of reach is tried again. */
export const PATIENCE = 60;

/** Given the entries not yet seen and the storage's clock in ms, returns the entry to add, if any. */
export type Decide = (unseen: string[], now: number) => string | undefined;

/** Named append-only logs of text entries, counted from 0. Make one call at a time. */
export interface Storage {
  /** Names the storage in messages. It holds no password. */
  readonly label: string;
  /** Names this connection among all that were ever made. */
  readonly holder: string;
  read(name: string, from: number): Promise<string[]>;
  /**
   * Locks the log, reads it, and durably appends what `decide` returns. It may be called again, as
   * after a broken connection, and its last entry is then among the unseen if it was committed.
   */
  append(name: string, from: number, decide: Decide): Promise<void>;
  list(): Promise<string[]>;
  delete(name: string): Promise<void>;
  /** Makes `holder` visible to others as alive, until this connection closes or its process dies. */
  hold(): Promise<void>;
  /** Those of `holders` that are no longer alive. */
  gone(holders: string[]): Promise<string[]>;
  close(): Promise<void>;
}

/** Connects to the storage at an address; with none, to memory. Without `create`, nothing is made. */
export type OpenStorage = (
  address: string | undefined,
  options: { create: boolean },
) => Promise<Storage>;

/** A storage could not be reached or written. What it held before is intact. */
export class StorageError extends Error {
  override name = 'StorageError';
}

/** Returns a function to call between tries. It says once why the wait is getting long. */
export function warnOfWaiting(label: string): (milliseconds: number, reason: string) => void {
  let warned = false;
  return (milliseconds, reason) => {
    if (warned || milliseconds < 3000) return;
    warned = true;
    console.warn(`Waiting for ${label}: ${reason}.`);
  };
}

export function newHolder(): string {
  const bytes = crypto.getRandomValues(new Uint8Array(8));
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
}

export function checkFormat(label: string, format: number): number {
  if (format > FORMAT) throw newerFormat(label);
  if (!(format >= 1)) throw damaged(label, 'it has no format version');
  return format;
}

export function newerFormat(label: string): InputError {
  return new InputError(
    `${label} was written by a newer version of stosoo, in a format above ${FORMAT}, and was ` +
      'left untouched. Upgrade with: npm install stosoo@latest',
  );
}

export function damaged(label: string, detail: string): InputError {
  return new InputError(
    `${label} is damaged (${detail}) and was left untouched. ` +
      'Restore it from a copy, or use another storage.',
  );
}

/** The entries of rows that were read from position `from`, none of which may be missing. */
export function entriesOf(
  label: string,
  rows: { position: number; entry: string }[],
  from: number,
): string[] {
  return rows.map(({ position, entry }, i) => {
    if (position !== from + i) throw damaged(label, `entry ${from + i} is missing`);
    return entry;
  });
}
