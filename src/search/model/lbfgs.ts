/** Returns a function's value at x, and writes its gradient. */
export type Differentiable = (x: readonly number[], gradient: number[]) => number;

const MEMORY = 8;
/** The variables are logarithms, so this caps one step at a factor of about 7. */
const LONGEST_STEP = 2;
/** A gain in log probability that is too small to matter. */
const TOLERANCE = 2e-3;

/** Limited-memory BFGS with backtracking. Returns the lowest point found in so many evaluations. */
export function minimize(
  f: Differentiable,
  start: readonly number[],
  evaluations: number,
): { x: number[]; value: number } {
  let x = [...start];
  let gradient = x.map(() => 0);
  let value = f(x, gradient);
  const pairs: { s: number[]; y: number[] }[] = [];

  while (evaluations > 1) {
    const direction = descent(gradient, pairs);
    const slope = dot(direction, gradient);
    if (!(slope < -TOLERANCE)) break;

    let step = Math.min(1, LONGEST_STEP / Math.max(...direction.map(Math.abs)));
    for (; evaluations > 1; step *= 0.35) {
      evaluations--;
      const s = direction.map((entry) => entry * step);
      const next = x.map((entry, i) => entry + s[i]);
      const nextGradient = x.map(() => 0);
      const nextValue = f(next, nextGradient);
      if (!(nextValue <= value + 1e-4 * step * slope)) continue;

      const y = nextGradient.map((entry, i) => entry - gradient[i]);
      if (dot(s, y) > 1e-10 && pairs.push({ s, y }) > MEMORY) pairs.shift();
      [x, value, gradient] = [next, nextValue, nextGradient];
      break;
    }
  }
  return { x, value };
}

/** The two-loop recursion: minus the gradient, times an estimate of the inverse Hessian. */
function descent(gradient: number[], pairs: { s: number[]; y: number[] }[]): number[] {
  const q = gradient.map((entry) => -entry);
  const add = (scale: number, vector: number[]) =>
    vector.forEach((entry, i) => (q[i] += scale * entry));
  const alphas: number[] = [];
  for (let i = pairs.length - 1; i >= 0; i--) {
    const { s, y } = pairs[i];
    alphas[i] = dot(s, q) / dot(s, y);
    add(-alphas[i], y);
  }
  const last = pairs.at(-1);
  const scale = last
    ? dot(last.s, last.y) / dot(last.y, last.y)
    : 1 / Math.max(2, Math.hypot(...gradient));
  add(scale - 1, q);
  pairs.forEach(({ s, y }, i) => add(alphas[i] - dot(y, q) / dot(s, y), s));
  return q;
}

const dot = (a: number[], b: number[]) => a.reduce((sum, entry, i) => sum + entry * b[i], 0);
