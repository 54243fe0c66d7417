import type { Entry } from '../../search/history.js';

/** Positive if the first item is the better one. */
type Order<T> = (a: T, b: T) => number;

/**
 * By how many standard errors two orders agree. It correlates the logarithms of the ranks (Savage
 * scores), which stresses the lowest: most trials of a search differ by noise alone. NaN if either
 * order is all ties.
 */
export function agreement<T>(items: readonly T[], first: Order<T>, second: Order<T>): number {
  const [a, b] = [first, second].map((order) => {
    const scores = items.map((item) =>
      Math.log(
        items.reduce((rank, other) => rank + 1 + Math.sign(order(item, other)), 0) / items.length,
      ),
    );
    const mean = scores.reduce((sum, score) => sum + score, 0) / scores.length;
    return scores.map((score) => score - mean);
  });
  const dot = (x: number[], y: number[]) => x.reduce((sum, value, i) => sum + value * y[i], 0);
  return (dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b))) * Math.sqrt(items.length - 1);
}

/** Chance alone passes this many standard errors a few times in a hundred. */
export const BEYOND_CHANCE = 2;

/** A trial's last reported score up to a step. */
export function scoreAt({ curve }: Entry, step: number): number | undefined {
  return curve?.findLast((point) => point.step <= step)?.score;
}
