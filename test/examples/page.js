// Drives examples/browser.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { afterAll, beforeAll } from 'vitest';

/** Starts the example's own server, and returns `addressOf(query)`. */
export function useExample() {
  let server, address;
  beforeAll(async () => {
    server = spawn(process.execPath, ['examples/browser/serve.js', '0']);
    [address] = String(await once(server.stdout, 'data')).match(/http\S+/);
  });
  afterAll(() => server.kill());
  return (query) => `${address}?seed=1&${query}`;
}

/** Waits for the winner, and resolves to its accuracy in percent. */
export async function accuracyIn(tab) {
  const status = tab.locator('#status', { hasText: /accuracy|stopped/ });
  const accuracy = parseFloat(await status.textContent());
  if (Number.isNaN(accuracy)) throw new Error(await tab.textContent('#detail'));
  return accuracy;
}
