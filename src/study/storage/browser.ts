import { InputError } from '../../input/errors.js';
import { openIndexedDb } from './indexeddb.js';
import { openMemory } from './memory.js';
import { showAddress } from './passwords.js';
import type { OpenStorage } from './storage.js';

/** Connects from a page or a Web Worker. */
export const openStorage: OpenStorage = async (address, { create }) => {
  if (address === undefined || address === ':memory:') return openMemory();
  const name = typeof address === 'string' && /^indexeddb:\/\/(.+)$/.exec(address)?.[1];
  if (name) return openIndexedDb(name, address, create);
  throw new InputError(
    `storage must be 'indexeddb://NAME' in a page, which can reach no file and no PostgreSQL, ` +
      `got ${showAddress(address)}. Try 'indexeddb://runs'.`,
  );
};
