import type { Point } from '../../../space/cube.js';
import { logExpectedGain, Z90 } from '../../model/normal.js';
import type { Surrogate } from '../../model/surrogate.js';

/** Those of some settings, the leader first, that have at least a 5% chance of being better than it. */
export function contenders<T extends { point: Point }>(model: Surrogate, settings: T[]): T[] {
  const points = settings.map(({ point }) => point);
  const [means, covariance] = [model.means(points), model.covariance(points)];
  return settings.filter((_, i) => {
    const variance = covariance[0][0] + covariance[i][i] - 2 * covariance[0][i];
    return means[0] - means[i] <= Z90 * Math.sqrt(Math.max(0, variance));
  });
}

/**
 * For each of some points, the log of how much one more run there is expected to improve the pick
 * among them all. This is the knowledge gradient (Frazier, Powell and Dayanik, 2009), counting
 * the one rival most likely to overtake the leader. It is high for a tried point only when noise
 * is what keeps the pick in doubt.
 */
export function logKnowledgeGains(model: Surrogate, points: Point[]): number[] {
  const means = model.means(points);
  const leader = means.indexOf(Math.max(...means));
  return model.covariance(points).map((covariances, j) => {
    const surprise = Math.sqrt(covariances[j] + model.noise ** 2);
    return means.reduce((gain, mean, i) => {
      const sd = Math.abs(covariances[i] - covariances[leader]) / surprise;
      return sd > 0 ? Math.max(gain, logExpectedGain(mean - means[leader], sd)) : gain;
    }, -Infinity);
  });
}
