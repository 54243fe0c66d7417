import { isDiscrete } from './axis.js';
import type { Cube, Point } from './cube.js';

/** The share of a range at each end that counts as its edge. */
const EDGE = 0.03;

/**
 * The parameters whose value at this point lies at an end of a range that has an inside. Shares have
 * no such end, and nor has a range at its low end if it holds 0 as well: there is nothing beyond.
 */
export function edgesOf(cube: Cube, point: Point): { name: string; end: 'low' | 'high' }[] {
  return cube.axes.flatMap((axis, d) => {
    if (!axis.ordered || axis.size < 3 || !cube.isActive(d, point)) return [];
    if (axis.name !== axis.owner) return [];
    const index = isDiscrete(axis) ? axis.indexAt(point[d]) : undefined;
    const low = !('zero' in axis.parameter) && (index === 0 || point[d] <= EDGE);
    const high = index === axis.size - 1 || point[d] >= 1 - EDGE;
    return low || high ? { name: axis.name, end: low ? 'low' : 'high' } : [];
  });
}
