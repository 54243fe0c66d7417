import { InputError } from '../input/errors.js';
import type { Platform } from '../study/platform.js';
import { openStorage } from '../study/storage/browser.js';

let name: string | undefined;

/** A page, or a Web Worker. */
export const page: Platform = {
  isWorker: false,
  // A reload cannot be told from a crash, and is far more common.
  maxLosses: 20,
  name: () => (name ??= `tab:${crypto.getRandomValues(new Uint16Array(1))[0]}`),
  openStorage,
  // A timer would do, but a hidden tab gets as few as one a minute.
  nextTurn: () =>
    new Promise((resolve) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => resolve(port1.close());
      port2.postMessage(null);
    }),
  async launch({ processes }, run) {
    if (!processes) return run({});
    throw new InputError(
      'workers: a page cannot start processes. Leave it out. To run trials side by side, make ' +
        "the same call in several tabs or Web Workers, with storage: 'indexeddb://NAME'.",
    );
  },
};
