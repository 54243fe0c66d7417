// A page has no AsyncLocalStorage. In its place trials take turns: one holds the turn while its
// code runs, and gives it up whenever it waits for the page, the GPU or the study.
import { page } from '../../../src/platform/page.js';
import { printWarning } from '../../../src/search/warnings.js';
import type { Context } from '../host.js';

/** In ms. A longer wait for the turn may be a wait for oneself. */
const PATIENCE = 10_000;

let holder: unknown;
let release = () => {};
let queue = Promise.resolve();

async function take(store: unknown): Promise<void> {
  const earlier = queue;
  let pass!: () => void;
  queue = new Promise((resolve) => (pass = resolve));
  await earlier;
  // In a task of its own, the trial has no other code's promises running between its steps.
  await page.nextTurn();
  holder = store;
  release = () => {
    holder = undefined;
    pass();
  };
}

function explainWait(): void {
  printWarning(
    'Waiting for another trial to let go. In a page trials take turns, so tuneModel, ' +
      'trainModel and tidyTrial cannot be awaited inside one another.',
  );
}

export const turns: Context = {
  current: () => holder,

  async run(store, work) {
    const timer = setTimeout(explainWait, PATIENCE);
    await take(store);
    clearTimeout(timer);
    try {
      return await work();
    } finally {
      release();
    }
  },

  async outside(wait) {
    const store = holder;
    release();
    try {
      return await wait();
    } finally {
      await take(store);
    }
  },
};
