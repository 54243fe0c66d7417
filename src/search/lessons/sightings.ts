import type { History, Setting } from '../history.js';
import { observedExcess } from '../metrics.js';
import { surrogateOf, type Surrogate } from '../model/surrogate.js';
import { warpsOf } from '../model/warp.js';
import type { Sighting } from './blend.js';

/** A sharp bend, since the first settings are all good ones, and what sets them apart is small. */
const BEND = -2;
/** A reward that no run has shown carries this many times a run's noise. */
const HEARSAY = 4;

/**
 * What this study has seen of its first objective: nothing before the first score. A setting that
 * failed counts as the worst, and one that was stopped as the search's `model` expects it to end.
 */
export function sightingsOf(history: History, model?: Surrogate): Sighting[] {
  const { settings, sign } = history;
  const scores = settings.flatMap(({ complete, mean }) => (complete > 0 ? mean : []));
  if (scores.length === 0) return [];
  const rewardOf = ({ complete, stopped, mean, point }: Setting) => {
    if (complete > 0) return mean;
    if (stopped === 0) return Math.min(...scores);
    model ??= surrogateOf(history)!;
    return sign * model.toValue(model.means([point])[0]);
  };
  const ended = settings.filter(({ trials, running }) => trials.length > running);
  const rewards = ended.map(rewardOf);
  const warp = warpsOf(rewards)(BEND);
  return ended.map((setting, i) => ({
    point: setting.point,
    target: warp.forward(rewards[i]),
    noiseShare: setting.complete > 0 ? 1 / setting.complete : HEARSAY,
    feasible: setting.complete > 0 && observedExcess(history, setting) === 0,
  }));
}
