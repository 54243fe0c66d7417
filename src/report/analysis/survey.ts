import { recordOf, type Entry, type History, type Setting } from '../../search/history.js';
import { meanOf, metricOf } from '../../search/metrics.js';
import { topOf } from '../../search/ranking.js';
import { squaredDistance } from '../../space/cube.js';
import { directionOf, rangeOf } from './range.js';
import { historyOf } from './replay.js';

const MOST_SETTINGS = 150;
/** The gap at which this many settings still lie apart counts as a wide one. */
const WIDELY_SPACED = 8;
/** Settings crowd together if their gap is less than this share of a wide one. */
const CROWDED = 0.3;
/** A diverged run is put down to its setting if one of this many nearest settings went wrong too. */
const NEIGHBOURS = 3;
/** So it is if more than two, and more than this share of the trials, diverged. */
const RARE = 0.05;

/**
 * Settings from all over the space, and the reward below which a run has diverged. That is judged by
 * those that lie apart: beside the crowd around the best setting, any ordinary score would seem to.
 */
export function surveyOf(history: History, name: string): { settings: Setting[]; floor: number } {
  const { definition } = history;
  const picks = spacedOut(history);
  const near = CROWDED ** 2 * (picks[WIDELY_SPACED]?.gap ?? 0);
  const isScore = name === definition.objectives[0].name;
  // Without the stopped settings, which are the poor ones, the complete ones are such a crowd too.
  const valueOf = (setting: Setting) => {
    if (setting.complete > 0) return meanOf(history, setting, name);
    const stopped = setting.trials.findLast(({ state }) => state === 'stopped')!;
    return isScore ? stopped.curve!.at(-1)!.score : [];
  };
  const values = picks.flatMap(({ setting, gap }) => (gap >= near ? valueOf(setting) : []));
  const { worst } = rangeOf(values, directionOf(definition, name));
  return {
    settings: picks.map(({ setting }) => setting),
    floor: metricOf(definition, name).sign * worst,
  };
}

/**
 * The history less the rare runs that diverged alone. One such run cannot tell which parameter is to
 * blame, if any is, and a model would blame them all.
 */
export function withoutFlukes(history: History, name: string): History {
  const { cube, definition, trials } = history;
  if (!trials.some(({ state }) => state === 'complete')) return history;
  const { settings, floor } = surveyOf(history, name);
  const { sign } = metricOf(definition, name);
  const diverged = (trial: Entry) =>
    trial.state === 'complete' && sign * history.valueOf(trial, name) < floor;
  const isFluke = (trial: Entry) => {
    const { setting } = trial;
    const others = settings.filter((other) => other !== setting);
    const nearest = topOf(
      others,
      NEIGHBOURS,
      ({ point }) => -squaredDistance(cube, point, setting.point),
    );
    return ![setting, ...nearest].some((it) =>
      it.trials.some((run) => run !== trial && diverged(run)),
    );
  };
  if (trials.filter(diverged).length > Math.max(2, RARE * trials.length)) return history;
  const kept = trials.filter((trial) => !diverged(trial) || !isFluke(trial));
  return kept.length === trials.length ? history : historyOf(definition, kept.map(recordOf));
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
