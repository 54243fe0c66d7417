import { createRequire } from 'node:module';
import type * as Tfjs from '@tensorflow/tfjs';

const ownRequire = createRequire(import.meta.url);

// Two copies of tfjs break `instanceof`. When stosoo is linked or installed globally it has a copy
// of its own, so the one that the user has loaded comes first.
const usersCopy = Object.keys(ownRequire.cache).find((path) =>
  /@tensorflow[\\/]tfjs[\\/]dist[\\/]tf\.node\.js$/.test(path),
);

export const tf = ownRequire(usersCopy ?? '@tensorflow/tfjs') as typeof Tfjs;

/** The path of a package that belongs with that copy of tfjs, if it is installed. */
export function findBesideTfjs(name: string): string | undefined {
  for (const from of [usersCopy, import.meta.url]) {
    try {
      if (from) return createRequire(from).resolve(name);
    } catch {
      // Not installed there.
    }
  }
  return undefined;
}
