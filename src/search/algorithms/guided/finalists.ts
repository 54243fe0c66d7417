import type { Point } from '../../../space/cube.js';
import { logExpectedGain } from '../../model/normal.js';
import type { Surrogate } from '../../model/surrogate.js';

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
