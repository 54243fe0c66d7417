import { squaredDistance, type Point } from '../../../space/cube.js';
import type { AnyParams } from '../../../space/types.js';
import type { Allowed } from '../../allowed.js';
import type { History } from '../../history.js';
import { randomFor, shuffled, type Random } from '../../random.js';
import { highest } from '../../ranking.js';

const MOST_OPENING_TRIALS = 8;
/** The opening pays no heed to cost, so it ends once it has used this share of a budget in seconds. */
const SHARE_OF_TIME = 0.25;
/** People choose ranges around what they expect to work, so the opening stays off their ends. */
const MARGIN = 0.15;

/** It follows the present budget, so that a short try-out whose budget is raised gets it in full. */
function openingSize({ cube, spending }: History): number {
  return Math.min(2 * cube.axes.length + 1, MOST_OPENING_TRIALS, Math.ceil(spending.runs / 2));
}

export function isOpening(history: History): boolean {
  const { limits, progress } = history.spending;
  const isDear = limits.seconds < Infinity && progress >= SHARE_OF_TIME;
  return history.settings.length < openingSize(history) && !isDear;
}

/** The first points to try: the centre, then a Latin hypercube. */
export function openingOf(history: History): Point[] {
  const { cube, definition } = history;
  const random = randomFor(definition.seed, 'opening');
  const strata = Array.from({ length: openingSize(history) - 1 }, (_, i) => i);
  const columns = cube.axes.map((axis) => {
    const margin = axis.ordered && axis.size > 3 ? MARGIN : 0;
    return shuffled(strata, random).map(
      (i) => margin + ((1 - 2 * margin) * (i + random())) / strata.length,
    );
  });
  return [cube.centre, ...strata.map((i) => cube.snap(columns.map((column) => column[i])))];
}

const DRAWS = 8;
const NEWEST = 256;

/** For when the results point nowhere: of a few new settings, the farthest from the tried ones. */
export function drawApart(history: History, allowed: Allowed, random: Random) {
  const { cube } = history;
  const tried = history.settings.slice(-NEWEST);
  const drawn: AnyParams[] = [];
  for (let params; drawn.length < DRAWS && (params = allowed.drawNew(random));) drawn.push(params);
  return highest(drawn, (params) => {
    const point = cube.encode(params);
    return Math.min(...tried.map((other) => squaredDistance(cube, point, other.point)));
  });
}
