// L-BFGS (Liu and Nocedal, 1989), for a smooth convex function.

/** Returns the value at `point`, and writes the gradient there into `gradient`. */
export type Smooth = (point: Float64Array, gradient: Float64Array) => number;

const MEMORY = 10;
const MAX_STEPS = 200;

/** A step must gain this share of what the slope promises. */
const ARMIJO = 1e-4;

/** It ends when a step gains less than this share of the value. */
const TOLERANCE = 1e-6;

export function minimize(measure: Smooth, start: Float64Array): Float64Array {
  let point = start;
  let gradient = new Float64Array(start.length);
  let value = measure(point, gradient);
  const history: Change[] = [];
  for (let step = 0; step < MAX_STEPS; step++) {
    const direction = descent(gradient, history);
    const slope = dot(gradient, direction);
    if (!(slope < 0)) break;
    const nextGradient = new Float64Array(start.length);
    let [next, nextValue] = [point, Infinity];
    for (let length = 1; length > 1e-9; length /= 2) {
      next = plus(point, length, direction);
      nextValue = measure(next, nextGradient);
      if (nextValue <= value + ARMIJO * length * slope) break;
    }
    if (!(value - nextValue > TOLERANCE * Math.abs(value))) break;
    const change = { move: plus(next, -1, point), turn: plus(nextGradient, -1, gradient) };
    if (dot(change.move, change.turn) > 0) history.unshift(change);
    history.splice(MEMORY);
    [point, gradient, value] = [next, nextGradient, nextValue];
  }
  return point;
}

/** How a step changed the point, and the gradient. */
interface Change {
  move: Float64Array;
  turn: Float64Array;
}

/** The two-loop recursion, over the changes from the latest back. */
function descent(
  gradient: Float64Array,
  [latest, ...older]: Change[],
  scale?: number,
): Float64Array {
  if (!latest) return gradient.map((slope) => -(scale ?? 1) * slope);
  const { move, turn } = latest;
  const curvature = dot(move, turn);
  const share = dot(move, gradient) / curvature;
  const inner = descent(plus(gradient, -share, turn), older, scale ?? curvature / dot(turn, turn));
  return plus(inner, -share - dot(turn, inner) / curvature, move);
}

const dot = (a: Float64Array, b: Float64Array) => a.reduce((sum, x, at) => sum + x * b[at], 0);
const plus = (a: Float64Array, times: number, b: Float64Array) =>
  a.map((x, at) => x + times * b[at]);
