const LOG_SQRT_2PI = 0.5 * Math.log(2 * Math.PI);

/** The 95th percentile: 90% of a normal distribution lies within this many standard deviations. */
export const Z90 = 1.6448536269514722;

const logDensity = (z: number) => -0.5 * z * z - LOG_SQRT_2PI;

/** Where the series hands over to the continued fraction. Both are good to about 1e-8 there. */
const TAIL = 2.5;

/** The tail of Laplace's continued fraction: (1 − Φ(z)) / φ(z) = 1 / (z + tailFraction(z)). */
function tailFraction(z: number): number {
  let fraction = 0;
  for (let k = z > 6 ? 8 : 26; k >= 1; k--) fraction = k / (z + fraction);
  return fraction;
}

/** Φ(z), the chance that a standard normal draw is below z. */
export function cdf(z: number): number {
  if (z < -TAIL) return Math.exp(logCdf(z));
  if (z > TAIL) return 1 - cdf(-z);
  // Φ(z) = 1/2 + φ(z) (z + z³/3 + z⁵/(3·5) + …)
  let sum = z;
  for (let term = z, k = 3; Math.abs(term) > 1e-10; k += 2) sum += term *= (z * z) / k;
  return 0.5 + Math.exp(logDensity(z)) * sum;
}

/** log Φ(z), which stays finite far into the tail. */
export function logCdf(z: number): number {
  return z < -TAIL ? logDensity(z) - Math.log(tailFraction(-z) - z) : Math.log(cdf(z));
}

/** log E[max(0, X)] for a normal X, which still ranks candidates where the plain value underflows. */
export function logExpectedGain(mean: number, sd: number): number {
  const z = mean / sd;
  if (z >= -TAIL) return Math.log(sd * (z * cdf(z) + Math.exp(logDensity(z))));
  const fraction = tailFraction(-z);
  return logDensity(z) + Math.log((sd * fraction) / (fraction - z));
}
