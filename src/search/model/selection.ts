import { squaredDistance } from '../../space/cube.js';
import type { History, Setting } from '../history.js';
import { observedExcess, observedFront } from '../metrics.js';
import { eligible, topOf } from '../ranking.js';

/** A model sees at most this many settings, which bounds the cost of an ask. */
export const MODEL_SIZE = 160;
const BESIDE_CURVES = 110;

const LEADERS = 6;
const MOST_OF_FRONT = MODEL_SIZE / 3;
const MOST_REPLICATED = 16;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/**
 * The ended settings that a model should see: all, while they fit. After that, a few leaders and
 * then in turn their neighbours, the newest settings and a spread of the rest. Picking many by
 * their scores would pick the lucky ones, and make every estimate too good.
 */
export function select(history: History, favourite?: Setting, size = MODEL_SIZE): Setting[] {
  const ended = history.settings.filter(({ trials, running }) => trials.length > running);
  if (ended.length <= size) return ended;

  const leaders = [...(favourite ? [favourite] : []), ...leadersOf(history, ended)];
  const replicated = ended.filter(({ complete }) => complete > 1);
  const chosen = new Set([
    ...leaders,
    ...topOf(replicated, MOST_REPLICATED, ({ complete }) => complete),
  ]);
  const centre = (leaders[0] ?? ended[0]).point;
  const nearest = topOf(ended, size, ({ point }) => -squaredDistance(history.cube, point, centre));
  for (let i = 0; chosen.size < size; i++) {
    // Squaring favours the early settings, which lie all over the space.
    const spread = Math.floor(((i * GOLDEN_RATIO) % 1) ** 2 * ended.length);
    for (const setting of [nearest[i], ended[spread], ended[ended.length - 1 - (i >> 1)]]) {
      if (chosen.size < size) chosen.add(setting);
    }
  }
  return [...chosen];
}

/** The selection for a model that also sees glimpses of curves, which take the other places. */
export const selectBesideCurves = (history: History) =>
  select(history, undefined, history.counts.stopped > 0 ? BESIDE_CURVES : MODEL_SIZE);

function leadersOf(history: History, ended: Setting[]): Setting[] {
  const scored = eligible(ended);
  const within = scored.filter((setting) => observedExcess(history, setting) === 0);
  if (within.length === 0) return topOf(scored, LEADERS, (s) => -observedExcess(history, s));
  if (history.definition.objectives.length === 1) return topOf(within, LEADERS, ({ mean }) => mean);
  const front = observedFront(history, within);
  return front.filter((_, i) => i % Math.ceil(front.length / MOST_OF_FRONT) === 0);
}
