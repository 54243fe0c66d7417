import { text, toggle } from './flag.js';

export const jsonFlag = { json: toggle('Print one JSON value, and nothing else, on stdout') };

export const storageFlag = {
  storage: text('A SQLite file or a postgres:// URL (default: $STOSOO_STORAGE, else stosoo.db)'),
};

/** The flags that pick a stored study. */
export const studyFlags = {
  ...storageFlag,
  name: text('The study; may be left out when the storage holds only one'),
};

export function storageOf({ storage }: { storage?: string }): string {
  return storage ?? (process.env.STOSOO_STORAGE || 'stosoo.db');
}
