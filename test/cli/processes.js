import { spawnSync } from 'node:child_process';
import { vi } from 'vitest';

/** Waits until `check` returns something true, however loaded the machine is. */
export const until = (check) => vi.waitUntil(check, { timeout: 60_000, interval: 20 });

/** A process that has died but was not yet reaped counts as gone. */
export function isAlive(pid) {
  const state = spawnSync('ps', ['-o', 'stat=', '-p', String(pid)], { encoding: 'utf8' });
  if (state.error) throw state.error;
  return /^\s*[^Z\s]/.test(state.stdout);
}
