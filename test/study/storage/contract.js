import { expect, onTestFinished, test } from 'vitest';
import { LAWS } from './laws.js';

/** Tests a storage's laws. `newStorage` resolves to a function that connects to an empty one. */
export function storageContract(newStorage) {
  async function connections(count) {
    const connect = await newStorage();
    const all = await Promise.all(Array.from({ length: count }, connect));
    onTestFinished(() => Promise.all(all.map((storage) => storage.close())));
    return all;
  }
  for (const [name, law] of Object.entries(LAWS)) test(name, () => law(connections, expect));
}
