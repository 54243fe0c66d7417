import type { History } from '../../search/history.js';
import { metricOf } from '../../search/metrics.js';
import { evidenceOf } from '../../search/model/evidence.js';
import { fit } from '../../search/model/fit.js';
import { Surrogate } from '../../search/model/surrogate.js';
import type { Warp } from '../../search/model/warp.js';
import type { Point } from '../../space/cube.js';
import { rangeOf } from './range.js';
import { surveyOf } from './survey.js';

/**
 * Predicts a metric across the whole space, up to a scale and an offset. Diverged runs count as
 * merely the worst. At least one setting must have a score.
 *
 * The search's own model will not do for this. Trials crowd around the best setting, so it
 * magnifies what differs there, and takes ordinary scores from elsewhere for diverged ones.
 */
export function landscapeOf(history: History, name: string): (points: Point[]) => number[] {
  const { cube, definition } = history;
  const metric = metricOf(definition, name);
  const { settings, floor } = surveyOf(history, name);
  // Curves make a model slower, and add little unless they are all there is of a setting.
  const curves = settings.some(({ complete }) => complete === 0);
  const evidence = evidenceOf(history, metric, settings, { curves });
  // Early scores are worse than final ones without having diverged, so they have a floor of their own.
  const early = evidence.observations.flatMap(({ stage, reward }) => (stage ? reward : []));
  const earlyFloor = Math.min(floor, rangeOf(early, 'maximize').worst);
  const observations = evidence.observations.map((observation) => {
    const least = observation.stage ? earlyFloor : floor;
    return observation.reward < least ? { ...observation, reward: least, scatter: 0 } : observation;
  });
  const warp = standardizing(observations.map(({ reward }) => reward));
  const tamed = { ...evidence, observations, warps: () => warp };
  const model = new Surrogate(cube, tamed, fit(cube, tamed), metric.sign);
  return (points) => model.means(points).map((mean) => Math.max(warp.forward(floor), mean));
}

function standardizing(rewards: number[]): Warp {
  const mean = rewards.reduce((sum, reward) => sum + reward / rewards.length, 0);
  const sd =
    Math.hypot(...rewards.map((reward) => (reward - mean) / Math.sqrt(rewards.length))) || 1;
  return {
    forward: (reward) => (reward - mean) / sd,
    back: (target) => mean + target * sd,
    slope: () => 1 / sd,
  };
}
