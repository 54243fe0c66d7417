import { InputError, show } from '../../input/errors.js';
import { openMemory } from './memory.js';
import type { Storage } from './storage.js';

const URL_LIKE = /^(\w[\w+]+:\/|postgres(ql)?(:|\/\/))|password=/i;

/** Names a storage without its password, for anything that is printed or stored. */
export function storageLabel(address: string): string {
  if (!URL_LIKE.test(address)) return address;
  // By pattern, since a password with a stray '/' or '#' is just what a URL parser gets wrong.
  return address
    .replace(/(^|[?& ])\w*password=.*/is, '')
    .replace(/^([\w+]+[:/]+[^:/]*):.*@/s, '$1@')
    .replace(/\?.*/s, '');
}

/** Takes the passwords out of any PostgreSQL URLs in a text. */
export function hidePasswords(text: string): string {
  return text.replace(/postgres(ql)?:\/\/\S+/gi, storageLabel);
}

/** Connects, loading only the driver it needs. Without `create`, nothing new is made. */
export async function openStorage(
  address: string | undefined,
  { create }: { create: boolean },
): Promise<Storage> {
  if (address === undefined || address === ':memory:') return openMemory();
  if (typeof address !== 'string' || !address.trim()) {
    const got = typeof address === 'object' && address ? 'an object' : show(address);
    throw new InputError(
      `storage must be a string: a SQLite file's path or a postgres:// URL, got ${got}.`,
    );
  }
  if (!URL_LIKE.test(address)) {
    const { openSqlite } = await import('./sqlite.js');
    return openSqlite(address, create);
  }
  const label = storageLabel(address);
  checkUrl(address, label);
  const { openPostgres } = await import('./postgres.js');
  return openPostgres(address, label, create);
}

function checkUrl(address: string, label: string): void {
  if (!/^postgres(ql)?:\/\//i.test(address)) {
    throw new InputError(
      `storage must be a SQLite file's plain path, such as 'stosoo.db', or a postgres:// URL, ` +
        `got ${show(label)}.`,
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
