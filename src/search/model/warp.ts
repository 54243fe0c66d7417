/** An increasing map from rewards to the scale that the model works on, and back. */
export interface Warp {
  forward(reward: number): number;
  back(target: number): number;
  slope(reward: number): number;
}

/** The warps that suit some rewards, by the logarithm of where they bend. */
export type Warps = (bend: number) => Warp;

export const UNWARPED: Warps = () => ({ forward: (x) => x, back: (x) => x, slope: () => 1 });

/** Where the logarithm itself starts to give way. A run that diverged to 1e30 lands near 7. */
const TAMING = 4;
const FARTHEST = 1e150;

const squash = (x: number) => TAMING * Math.log1p(Math.log1p(x) / TAMING);
const unsquash = (y: number) => Math.expm1(TAMING * Math.expm1(y / TAMING));
const squashSlope = (x: number) => 1 / ((1 + x) * (1 + Math.log1p(x) / TAMING));

/**
 * Rewards near the best keep their spacing, and worse ones are drawn in: first by a logarithm,
 * then by a logarithm of that. The result has mean 0 and variance 1 over the given rewards, so
 * neither a diverged run nor the scores' unit and offset matter.
 */
export function warpsOf(rewards: readonly number[]): Warps {
  const sorted = Float64Array.from(rewards).sort().reverse();
  const top = sorted[0];
  // Halved, so that the widest gaps do not overflow.
  const gaps = sorted.map((reward) => top / 2 - reward / 2);
  const lesser = gaps.filter((gap) => gap > 0);
  const median = lesser[(lesser.length - 1) >> 1] ?? (Math.abs(top) || 1);
  const shortfall = (reward: number) => Math.min(FARTHEST, (top / 2 - reward / 2) / median);
  const worst = shortfall(sorted.at(-1)!);
  // Tied scores are rounded ones. A slope taken right at a tie could be made as steep as one likes.
  const rounding = gaps[1] === 0 && lesser.length > 0 ? lesser[0] / median / 2 : 0;

  return (bend) => {
    const scale = Math.exp(bend);
    const end = worst / scale;
    // Beyond the best and the worst reward, the curve goes straight on.
    const curve = (x: number) =>
      x <= 0 ? x : x <= end ? squash(x) : squash(end) + (x - end) * squashSlope(end);
    const uncurve = (y: number) =>
      y <= 0 ? y : y <= squash(end) ? unsquash(y) : end + (y - squash(end)) / squashSlope(end);

    const curved = sorted.map((reward) => curve(shortfall(reward) / scale));
    const mean = curved.reduce((sum, y) => sum + y, 0) / curved.length;
    const sd =
      Math.sqrt(curved.reduce((sum, y) => sum + (y - mean) ** 2, 0) / curved.length) || 1 / scale;
    return {
      forward: (reward) => (mean - curve(shortfall(reward) / scale)) / sd,
      back: (target) => finite(top - 2 * scale * uncurve(mean - target * sd) * median),
      slope: (reward) =>
        squashSlope(Math.max(rounding, shortfall(reward)) / scale) / (2 * scale * sd) / median,
    };
  };
}

export const finite = (value: number) =>
  Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, value));
