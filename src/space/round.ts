import type { Cube, Point } from './cube.js';
import type { AnyParams, Value } from './types.js';

/** The share of a range by which a value may move. No model tells such points apart. */
const TOLERANCE = 3e-5;

/** The setting at a point, with no more digits than matter: 0.03015, not 0.03014515224770483. */
export function roundSetting(cube: Cube, point: Point): AnyParams {
  const params: Record<string, Value | undefined> = cube.decode(point);
  cube.axes.forEach((axis, d) => {
    const value = params[axis.name];
    if (axis.size !== Infinity || typeof value !== 'number' || point[d] % 1 === 0) return;
    for (let digits = 1; digits < 17; digits++) {
      const rounded = Number(value.toPrecision(digits));
      if (Math.abs((axis.unitOf(rounded) ?? Infinity) - point[d]) > TOLERANCE) continue;
      params[axis.name] = rounded;
      break;
    }
  });
  for (const shares of cube.shares) {
    if (shares.name in params) params[shares.name] = shares.valueOf(shares.roundedAt(point));
  }
  return params as AnyParams;
}
