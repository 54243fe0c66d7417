// A process that holds trials keeps a lock on an empty file beside the storage.
// The operating system drops the lock when the process dies, and only then, so the answer depends
// on no clock, heartbeat or process id, and is right across containers that share the folder.
import { closeSync, existsSync, openSync, readdirSync, rmSync, statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import Database from 'libsql';
import { isBusy } from './errors.js';
import { tryLock } from './lock.js';
import { fileUri } from './uri.js';

/** A file this young may be about to be locked. In ms. */
const YOUNG = 60_000;

const releases = new Set<() => void>();
const releaseAll = () => releases.forEach((release) => release());

const markerOf = (path: string, holder: string) => `${path}-live-${holder}`;

/** Shows `holder` as alive, and returns the function that ends it. */
export function appear(path: string, holder: string): () => void {
  sweep(path);
  const marker = markerOf(path, holder);
  const unlock = lock(marker);
  const release = () => {
    releases.delete(release);
    if (releases.size === 0) process.off('exit', releaseAll);
    unlock();
    remove(marker);
  };
  if (releases.size === 0) process.on('exit', releaseAll);
  releases.add(release);
  return release;
}

function lock(marker: string): () => void {
  const fd = openSync(marker, 'w');
  if (tryLock(fd, { shared: false }) === 'taken') return () => closeSync(fd);
  closeSync(fd);
  const db = new Database(fileUri(marker, 'mode=rw'));
  db.exec('PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE');
  return () => db.close();
}

export function isGone(path: string, holder: string): boolean {
  const marker = markerOf(path, holder);
  if (!existsSync(marker)) return true;
  let db;
  try {
    db = new Database(fileUri(marker, 'mode=ro'));
    db.exec('PRAGMA schema_version');
  } catch (error) {
    // A marker that cannot be read proves nothing.
    return !isBusy(error) && !existsSync(marker);
  } finally {
    db?.close();
  }
  remove(marker);
  return true;
}

/** Clears away the markers of processes that were killed between trials. */
function sweep(path: string): void {
  const prefix = markerOf(basename(path), '');
  for (const file of readdirSync(dirname(path))) {
    const holder = file.slice(prefix.length);
    if (!file.startsWith(prefix) || !/^[0-9a-f]{16}$/.test(holder)) continue;
    const made = statSync(markerOf(path, holder), { throwIfNoEntry: false })?.mtimeMs;
    if (made && made < Date.now() - YOUNG) isGone(path, holder);
  }
}

function remove(marker: string): void {
  try {
    rmSync(marker, { force: true });
  } catch {
    // Another user's marker, or one that another process is looking at, can stay.
  }
}
