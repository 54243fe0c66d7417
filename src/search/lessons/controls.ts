// Trials that stay among the earlier winners cannot show that all of them are poor. Controls can.
import type { Point } from '../../space/cube.js';
import { roundSetting } from '../../space/round.js';
import { openingOf } from '../algorithms/guided/opening.js';
import type { History } from '../history.js';
import type { Sighting } from './blend.js';

const RUNS_PER_CONTROL = 12;
const MOST_CONTROLS = 4;

/** The first few settings of a search that has no lessons, as far as the budget can spare them. */
export function controlsOf(history: History): Point[] {
  const count = Math.min(MOST_CONTROLS, Math.floor(history.spending.runs / RUNS_PER_CONTROL));
  return openingOf(history).slice(0, count);
}

/** Whether a control has beaten every earlier winner that was tried. */
export function isRefuted(history: History, winners: Point[], sightings: Sighting[]): boolean {
  const [theirs, ours] = [winners, controlsOf(history)].map((points) => {
    const tried = points.map((point) => history.tried(roundSetting(history.cube, point))?.point);
    return sightings.flatMap(({ point, target }) => (tried.includes(point) ? target : []));
  });
  return theirs.length > 0 && Math.max(...ours) > Math.max(...theirs);
}
