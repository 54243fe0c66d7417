import { InputError, messageOf, show } from '../../input/errors.js';
import { openMemory } from './memory.js';
import { showAddress, storageLabel, URL_LIKE } from './passwords.js';
import type { Storage } from './storage.js';

/** Connects, loading only the driver it needs. Without `create`, nothing new is made. */
export async function openStorage(
  address: string | undefined,
  { create }: { create: boolean },
): Promise<Storage> {
  if (address === undefined || address === ':memory:') return openMemory();
  if (typeof address !== 'string' || !address.trim()) {
    throw new InputError(
      `storage must be a string: a SQLite file's path or a postgres:// URL, got ${showAddress(address)}.`,
    );
  }
  if (!URL_LIKE.test(address)) {
    await loadSqlite();
    const { openSqlite } = await import('./sqlite/storage.js');
    return openSqlite(address, create);
  }
  const label = storageLabel(address);
  checkUrl(address, label);
  const { openPostgres } = await import('./postgres/storage.js');
  return openPostgres(address, label, create);
}

/** Call this before importing anything that needs libsql, whose own error names no way out. */
export async function loadSqlite(): Promise<void> {
  await import('libsql').catch(explainMissingSqlite);
}

function explainMissingSqlite(error: unknown): never {
  const remedy =
    process.platform === 'win32' && process.arch === 'arm64'
      ? 'It has none for Windows on ARM: use the x64 build of Node, which runs there'
      : 'Install again on this machine, without --omit=optional';
  throw new InputError(
    `A SQLite file needs libsql's binary for ${process.platform}-${process.arch}, which could ` +
      `not be loaded (${messageOf(error).split('\n')[0]}). ${remedy}. A postgres:// storage needs none.`,
  );
}

function checkUrl(address: string, label: string): void {
  if (!/^postgres(ql)?:\/\//i.test(address)) {
    const why = address.startsWith('indexeddb:') ? ' Only a page has IndexedDB.' : '';
    throw new InputError(
      `storage must be a SQLite file's plain path, such as 'stosoo.db', or a postgres:// URL, ` +
        `got ${show(label)}.${why}`,
    );
  }
  // The driver takes a user with no host to mean a Unix socket, which a URL parser refuses.
  const url = URL.parse(address.replace('@/', '@socket/'));
  if (!url || `${url.pathname}${url.search.split('=')[0]}${url.hash}`.includes('@')) {
    throw new InputError(
      `storage: ${label} is not a valid URL. Write postgres://user:password@host:5432/database, ` +
        'with any of / ? # @ % in the password percent-encoded, or set PGPASSWORD instead.',
    );
  }
}
