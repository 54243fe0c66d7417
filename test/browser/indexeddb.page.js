import { openStorage } from '../../src/study/storage/browser.js';
import { LAWS } from '../study/storage/laws.js';

export * from 'stosoo';

export const OPTIONS = {
  space: { x: { type: 'float', low: 0, high: 1 } },
  direction: 'minimize',
  algorithm: 'random',
  budget: 10,
  storage: 'indexeddb://runs',
};

/** Runs one law, and resolves to each value that it saw beside the one that it expected. */
export async function observe(law) {
  const storage = `indexeddb://${crypto.randomUUID()}`;
  const connections = (length) =>
    Promise.all(Array.from({ length }, () => openStorage(storage, { create: true })));
  const pairs = [];
  await LAWS[law](connections, (seen) => ({ toEqual: (expected) => pairs.push([seen, expected]) }));
  return pairs;
}

/** Calls `work(lib, given)` in a new Web Worker, and resolves to its result. */
export function inWorker(work, given) {
  const code = `importScripts('${location.origin}/lib.js');
    (${work})(lib, ${JSON.stringify(given)}).then(postMessage, reportError);`;
  globalThis.worker = new Worker(URL.createObjectURL(new Blob([code])));
  return new Promise((resolve, reject) => {
    globalThis.worker.onmessage = ({ data }) => resolve(data);
    globalThis.worker.onerror = ({ message }) => reject(new Error(message));
  });
}
