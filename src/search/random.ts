// @ts-expect-error It has no types. The package's main file has, but would add 6 kB to a page.
import alea from 'seedrandom/lib/alea.js';

/** Draws uniformly from [0, 1). */
export type Random = () => number;

const SEEDS = 2 ** 31;

/**
 * The generator for one purpose within a seeded run. A fresh one for each decision means that no
 * generator's state has to be stored.
 */
export function randomFor(seed: number, ...purpose: (string | number)[]): Random {
  return (alea as (seed: string) => Random)([seed, ...purpose].join('/'));
}

export function freshSeed(): number {
  return crypto.getRandomValues(new Uint32Array(1))[0] % SEEDS;
}

/** Gives each trial id its own seed. Multiplying by an odd number modulo 2³¹ never collides. */
export function trialSeeds(seed: number): (id: number) => number {
  const offset = Math.floor(randomFor(seed, 'trials')() * SEEDS);
  return (id) => (Math.imul(id, 0x9e3779b1) + offset) & (SEEDS - 1);
}

/** A standard normal draw, by the Box-Muller transform. */
export function gaussian(random: Random): number {
  return Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

export function shuffled<T>(items: Iterable<T>, random: Random): T[] {
  const result = [...items];
  for (let i = result.length - 1; i > 0; i--) {
    const j = Math.floor(random() * (i + 1));
    [result[i], result[j]] = [result[j], result[i]];
  }
  return result;
}
