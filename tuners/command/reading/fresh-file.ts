import { statSync, utimesSync } from 'node:fs';

/** The coarsest clock of a common file system, FAT's. */
const TICK_MS = 2000;

/**
 * Returns a function that gives the first of `paths` to have been written since this call, so that
 * one trial's result is never taken for the next one's.
 */
export function watchForWrite(paths: readonly string[]): () => string | undefined {
  paths.forEach(backdate);
  const before = paths.map(writtenAt);
  return () => paths.find((path, index) => (writtenAt(path) ?? before[index]) !== before[index]);
}

function writtenAt(path: string): number | undefined {
  return statSync(path, { throwIfNoEntry: false })?.mtimeMs;
}

/** Moves a recent file back in time, so that a write within the same tick of the clock shows. */
function backdate(path: string): void {
  const age = Date.now() - (writtenAt(path) ?? 0);
  if (age < TICK_MS) utimesSync(path, new Date(), new Date(Date.now() - age - 2 * TICK_MS));
}
