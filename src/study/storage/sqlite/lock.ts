// SQLite's locks belong to the process, which on Linux and macOS loses them all when it closes any
// descriptor of the file: sqlite.org/howtocorrupt.html, 2.2. A script that copies its own folder
// does just that. The locks here belong to one descriptor. They cover the bytes that SQLite locks,
// so the two kinds exclude each other, and any other SQLite program can still share the file.
import { createRequire } from 'node:module';

interface Addon {
  tryLock(fd: number, offset: number, length: number, options: { shared: boolean }): boolean;
  unlock(fd: number, offset: number, length: number): void;
}

/** The lock bytes of sqlite.org/fileformat.html, 1.4. On macOS, only a whole file can be locked. */
const [OFFSET, LENGTH] = process.platform === 'darwin' ? [0, 0] : [2 ** 30, 512];

const addon = loadAddon();

/** With 'unavailable', SQLite's own locks have to serve. */
export function tryLock(fd: number, { shared }: { shared: boolean }) {
  if (!addon) return 'unavailable';
  try {
    return addon.tryLock(fd, OFFSET, LENGTH, { shared }) ? 'taken' : 'busy';
  } catch {
    // Not every file system has such locks.
    return 'unavailable';
  }
}

export function unlock(fd: number): void {
  addon!.unlock(fd, OFFSET, LENGTH);
}

function loadAddon(): Addon | undefined {
  // There, SQLite's locks belong to a descriptor already.
  if (process.platform === 'win32') return undefined;
  try {
    return createRequire(import.meta.url)('fs-native-extensions') as Addon;
  } catch {
    return undefined;
  }
}
