import type { Prediction } from '../../model/gaussian-process.js';
import { logExpectedGain } from '../../model/normal.js';
import { nonDominated } from '../../ranking.js';

/** How far beyond the front's worst values the volume reaches, so that its ends are worth extending. */
const REACH = 2;
const MOST_POINTS = 64;

/** For each objective, the indices of a box's two sides among that objective's levels. */
interface Box {
  low: number[];
  high: number[];
}

/**
 * The log of the expected gain in the volume that a front dominates, for independent normal
 * objectives that are all maximized. It is exact: the rest of the space is cut into boxes, and a
 * point's expected share of a box is a product over the objectives.
 */
export function hypervolumeGain(reached: number[][], reach = REACH) {
  const whole = nonDominated(reached, (point) => point);
  const front = whole.filter((_, i) => i % Math.ceil(whole.length / MOST_POINTS) === 0);
  const levels = front[0].map((_, m) => {
    const values = [...new Set(front.map((point) => point[m]))].sort((a, b) => a - b);
    return [values[0] - reach, ...values, Infinity];
  });
  let boxes: Box[] = [{ low: levels.map(() => 0), high: levels.map(({ length }) => length - 1) }];
  for (const point of front) {
    const corner = point.map((value, m) => levels[m].lastIndexOf(value));
    boxes = boxes.flatMap((box) => undominated(box, corner));
  }

  return (predictions: Prediction[]): number => {
    const beyond = levels.map((each, m) => {
      const { mean, sd } = predictions[m];
      return each.map((level) =>
        level < Infinity ? Math.exp(logExpectedGain(mean - level, sd)) : 0,
      );
    });
    let gain = 0;
    for (const { low, high } of boxes) {
      let share = 1;
      for (let m = 0; m < beyond.length; m++) share *= beyond[m][low[m]] - beyond[m][high[m]];
      gain += share;
    }
    return Math.log(Math.max(gain, Number.MIN_VALUE));
  };
}

/** What is left of a box once everything below a corner is taken out. */
function undominated(box: Box, corner: number[]): Box[] {
  if (corner.some((level, m) => level <= box.low[m])) return [box];
  const parts: Box[] = [];
  let { high } = box;
  corner.forEach((level, m) => {
    if (level >= high[m]) return;
    parts.push({ low: box.low.with(m, level), high });
    high = high.with(m, level);
  });
  return parts;
}
