import { InputError, show } from '../../input/errors.js';
import { openMemory } from './memory.js';
import { storageLabel } from './passwords.js';
import type { OpenStorage } from './storage.js';

/** Connects from a page or a Web Worker. */
export const openStorage: OpenStorage = (address) => {
  if (address === undefined || address === ':memory:') return Promise.resolve(openMemory());
  return Promise.reject(
    new InputError(`storage: a page cannot reach ${show(storageLabel(String(address)))}.`),
  );
};
