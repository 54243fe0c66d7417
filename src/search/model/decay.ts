const STEPS = 64;
/** Past this, e⁻ˣ is below 1e-17. */
const END = 40;
const TABLE = Float64Array.from({ length: END * STEPS + 1 }, (_, i) => Math.exp(-i / STEPS));

/**
 * e⁻ˣ for x ≥ 0, to within 1e-15: the nearest table entry times a short series. Kernels spend most
 * of their time here, and unlike Math.exp this can be inlined into their loops.
 */
export function decayOf(x: number): number {
  const capped = x < END ? x : END;
  const i = (capped * STEPS + 0.5) | 0;
  const r = i * (1 / STEPS) - capped;
  return TABLE[i] * (1 + r * (1 + r * (1 / 2 + r * (1 / 6 + r * (1 / 24 + r * (1 / 120))))));
}
