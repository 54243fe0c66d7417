import { copyFileSync, readFileSync } from 'node:fs';
import { newFile } from '../scripts.js';

const fixture = (name) => new URL(`../fixtures/${name}`, import.meta.url);

/** The path of a new copy of the file that was stored in a format. */
export function copyOfFixture(format) {
  const storage = newFile();
  copyFileSync(fixture(`format-${format}.db`), storage);
  return storage;
}

/** The trials of that file's studies, by name. */
export const trialsOfFixture = (format) =>
  JSON.parse(readFileSync(fixture(`format-${format}.json`)));
