import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { parseCsv } from '../../files/csv/read.js';
import { JSON_START } from '../../files/json.js';
import { decodeText, MEGABYTE, readBytes } from '../../files/text.js';
import { InputError } from '../../input/errors.js';
import { loadSqlite } from '../storage/node.js';
import { parseJsonSource } from './from-json.js';
import type { Choice, Source } from './sheet.js';

const MAX_BYTES = 100 * MEGABYTE;

const SQLITE = 'SQLite format 3\0';

/** Opens a file of past results: CSV, JSON, or Optuna's database, which may be named by its URL. */
export async function openSource(given: string, choice: Choice = {}): Promise<Source> {
  const file = given.replace(/^sqlite:\/\/\//, '');
  if (isSqlite(file)) {
    await loadSqlite();
    return (await import('./optuna/source.js')).optunaSource(file, choice);
  }
  const source = textSource(file);
  if (choice.from === undefined) return source;
  throw new InputError(
    `--from picks a study in Optuna's SQLite file, which ${file} is not. Leave it out.`,
  );
}

export function textSource(file: string): Source {
  const decoded = decodeText(readBytes(file, MAX_BYTES), file);
  return JSON_START.test(decoded.text) || /\.jsonl?$/i.test(file)
    ? parseJsonSource(file, decoded.text)
    : { file, sheet: (expected) => ({ table: parseCsv(file, decoded, expected) }) };
}

function isSqlite(file: string): boolean {
  try {
    // A pipe can be read only once.
    if (!statSync(file).isFile()) return false;
    const [fd, start] = [openSync(file, 'r'), Buffer.alloc(SQLITE.length)];
    readSync(fd, start);
    closeSync(fd);
    return start.toString('latin1') === SQLITE;
  } catch {
    // Reading it as text says what is wrong.
    return false;
  }
}
