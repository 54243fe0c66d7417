import type { History } from '../../search/history.js';
import { highest } from '../../search/ranking.js';
import type { Prediction } from '../../search/model/gaussian-process.js';
import type { Surrogate } from '../../search/model/surrogate.js';
import { isDiscrete, type AnyAxis } from '../../space/axis.js';
import type { Cube, Point } from '../../space/cube.js';

/** A prediction at one place along a parameter's axis. */
export interface EffectPoint extends Prediction {
  unit: number;
}

/**
 * The setting at which to hold the other parameters while these axes vary: the given one, or else
 * the best tried setting in which they all exist.
 */
export function anchorFor(history: History, chosen: Point, axes: number[]): Point | undefined {
  const usable = (point: Point) => axes.every((d) => history.cube.isActive(d, point));
  if (usable(chosen)) return chosen;
  const others = history.settings.filter(({ complete, point }) => complete > 0 && usable(point));
  return highest(others, ({ mean }) => mean)?.point;
}

/** At most `count` places from one end of an axis to the other, each of them a value's own. */
export function placesAlong(axis: AnyAxis, count: number): number[] {
  if (isDiscrete(axis) && axis.size <= count) {
    return Array.from({ length: axis.size }, (_, index) => axis.unitAt(index));
  }
  const even = Array.from({ length: count }, (_, i) => i / (count - 1));
  return isDiscrete(axis) ? [...new Set(even.map((u) => axis.unitAt(axis.indexAt(u))))] : even;
}

/** What the model expects as one parameter varies and the others stay at `anchor`. */
export function effectOf(cube: Cube, model: Surrogate, anchor: Point, d: number): EffectPoint[] {
  const units = placesAlong(cube.axes[d], 81);
  return model
    .predict(units.map((unit) => cube.snap(anchor.with(d, unit), [d])))
    .map((prediction, i) => ({ ...prediction, unit: units[i] }));
}
