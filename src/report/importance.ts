import { checkKeys, checkOneOf } from '../input/checks.js';
import type { History } from '../search/history.js';
import { randomFor } from '../search/random.js';
import { requiredMetrics } from '../search/metrics.js';
import type { Point } from '../space/cube.js';
import type { Platform } from '../study/platform.js';
import { landscapeOf } from './analysis/landscape.js';
import { hasPattern } from './analysis/pattern.js';
import { spread } from './analysis/sample.js';
import { withoutFlukes } from './analysis/survey.js';
import { subjectOf, type Source } from './source.js';

/** About how many predictions one ranking may cost. */
const PREDICTIONS = 4000;

/** Each parameter's share of a metric's variation, by name. */
export async function importanceOn(
  platform: Platform,
  source: Source,
  options: { metric?: string } = {},
): Promise<Record<string, number>> {
  checkKeys('importance', options, ['metric']);
  const { history, definition } = (await subjectOf(platform, 'importance', source)).machine;
  const known = requiredMetrics(definition);
  const metric = checkOneOf('importance: metric', options.metric ?? known[0], known);
  return Object.fromEntries(importanceOf(history, metric).map(({ name, share }) => [name, share]));
}

/** The shares as a list, largest first. */
export function importanceOf(
  history: History,
  metric = history.definition.objectives[0].name,
): { name: string; share: number }[] {
  const sound = withoutFlukes(history, metric);
  const effects = hasPattern(sound, metric) ? totalEffects(sound, metric) : [];
  const total = effects.reduce((sum, effect) => sum + effect, 0);
  return Object.keys(history.definition.space)
    .map((name, d) => ({ name, share: total > 0 ? effects[d] / total : 0 }))
    .sort((a, b) => b.share - a.share);
}

/**
 * Sobol' total effects, unscaled, by Jansen's (1999) estimator: how much the prediction moves when
 * one parameter alone is drawn again. Shares are drawn again together.
 */
function totalEffects(history: History, metric: string): number[] {
  const { cube } = history;
  const landscape = landscapeOf(history, metric);
  const predict = (points: Point[]) => landscape(points.map((point) => cube.snap(point)));

  const names = Object.keys(history.definition.space);
  const random = randomFor(0, 'importance');
  const count = Math.max(64, Math.round(PREDICTIONS / (names.length + 1)));
  const [points, others] = [spread(cube, count, random), spread(cube, count, random)];
  const before = predict(points);
  return names.map((name) => {
    const after = predict(
      points.map((point, i) =>
        point.map((unit, d) => (cube.axes[d].owner === name ? others[i][d] : unit)),
      ),
    );
    return after.reduce((sum, value, i) => sum + (value - before[i]) ** 2, 0);
  });
}
