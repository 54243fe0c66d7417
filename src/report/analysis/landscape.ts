import type { History, Setting } from '../../search/history.js';
import { metricOf } from '../../search/metrics.js';
import { evidenceOf } from '../../search/model/evidence.js';
import { fit } from '../../search/model/fit.js';
import { Surrogate } from '../../search/model/surrogate.js';
import type { Warp } from '../../search/model/warp.js';
import { squaredDistance, type Point } from '../../space/cube.js';
import { directionOf, rangeOf } from './range.js';

const MOST_SETTINGS = 150;
/** The gap at which this many settings still lie apart counts as a wide one. */
const WIDELY_SPACED = 8;
/** Settings crowd together if their gap is less than this share of a wide one. */
const CROWDED = 0.3;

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
  const picks = spacedOut(history);
  const near = CROWDED ** 2 * (picks[WIDELY_SPACED]?.gap ?? 0);
  const apart = new Set(picks.filter(({ gap }) => gap >= near).map(({ setting }) => setting.point));
  const evidence = evidenceOf(
    history,
    metric,
    picks.map(({ setting }) => setting),
  );

  const values = evidence.observations.flatMap(({ point, reward }) =>
    apart.has(point) ? metric.sign * reward : [],
  );
  const floor = metric.sign * rangeOf(values, directionOf(definition, name)).worst;
  const sound = evidence.observations.filter(({ reward }) => reward >= floor);
  // A run that diverged right beside a sound one tells of bad luck rather than of its setting.
  const diverged = evidence.observations
    .filter(({ reward }) => reward < floor)
    .filter(({ point }) =>
      sound.every((other) => squaredDistance(cube, point, other.point) >= near),
    )
    .map((observation) => ({ ...observation, reward: floor, scatter: 0 }));

  const observations = [...sound, ...diverged];
  const warp = standardizing(observations.map(({ reward }) => reward));
  const tamed = { ...evidence, observations, warps: () => warp };
  const model = new Surrogate(cube, tamed, fit(cube, tamed), metric.sign);
  return (points) => model.means(points).map((mean) => Math.max(warp.forward(floor), mean));
}

/** Settings with results, each the farthest from those before it, and that squared distance. */
function spacedOut({ cube, settings }: History): { setting: Setting; gap: number }[] {
  const pool = settings.filter(({ complete, stopped }) => complete + stopped > 0);
  let gaps = pool.map(() => Infinity);
  const picks = [];
  let next = pool.findIndex(({ complete }) => complete > 0);
  while (picks.length < MOST_SETTINGS && gaps[next] > 0) {
    const setting = pool[next];
    picks.push({ setting, gap: gaps[next] });
    gaps = gaps.map((gap, i) => Math.min(gap, squaredDistance(cube, pool[i].point, setting.point)));
    next = gaps.reduce((widest, gap, i, all) => (gap > all[widest] ? i : widest), 0);
  }
  return picks;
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
