import { shuffled, type Random } from '../../search/random.js';
import type { Cube, Point } from '../../space/cube.js';

/** At most `count` of the items, evenly spaced. */
export function evenly<T>(items: readonly T[], count: number): readonly T[] {
  if (items.length <= count) return items;
  return Array.from({ length: count }, (_, i) => items[Math.floor((i * items.length) / count)]);
}

/** A Latin hypercube: along every axis, each of `count` equal slices holds one point. */
export function spread(cube: Cube, count: number, random: Random): Point[] {
  const slices = Array.from({ length: count }, (_, i) => (i + 0.5) / count);
  const columns = cube.axes.map(() => shuffled(slices, random));
  return slices.map((_, i) => columns.map((column) => column[i]));
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}
