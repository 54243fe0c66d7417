import type { Cube, Point } from '../../space/cube.js';
import type { Surface } from './surface.js';

/** How far along an axis a winner speaks for its neighbours. */
const WIDTH = 0.15;
/** What a place far from every winner keeps, where a winner's own place gets 1 more. */
const FLOOR = 0.1;

/**
 * How usual a point is among the earlier winners, axis by axis: a log that is 0 at most. So the
 * parameters on which they differ are varied before those on which they agree. A winner with other
 * conditional parameters is another kind of model, and has no say.
 */
export function logConsensus(cube: Cube, surfaces: readonly Surface[], point: Point): number {
  const isActive = cube.axes.map((_, d) => cube.isActive(d, point));
  const kin = surfaces.filter(({ summit }) =>
    isActive.every((active, d) => active === cube.isActive(d, summit)),
  );
  let [sum, count] = [0, 0];
  cube.axes.forEach(({ ordered }, d) => {
    const units = kin.flatMap((surface) => (surface.covers(d) ? surface.summit[d] : []));
    if (!ordered || !isActive[d] || units.length === 0) return;
    const densityAt = (unit: number) =>
      units.reduce((all, at) => all + Math.exp(-(((at - unit) / WIDTH) ** 2) / 2), 0) /
        units.length +
      FLOOR;
    sum += Math.min(0, Math.log(densityAt(point[d]) / Math.max(...units.map(densityAt))));
    count++;
  });
  return sum / Math.sqrt(count || 1);
}
