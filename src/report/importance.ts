import type { Definition } from '../search/definition.js';
import type { History } from '../search/history.js';
import { surrogateOf, type Surrogate } from '../search/model/surrogate.js';
import { randomFor } from '../search/random.js';
import type { Direction } from '../search/types.js';
import type { Point } from '../space/cube.js';
import { hasPattern } from './analysis/pattern.js';
import { rangeOf, within } from './analysis/range.js';
import { spread } from './analysis/sample.js';

/** About how many predictions one ranking may cost. */
const PREDICTIONS = 4000;

/**
 * Each parameter's share of a metric's variation across the space, largest first. The shares add up
 * to 1, or are all 0 while the results show no pattern beyond noise.
 */
export function importanceOf(
  history: History,
  metric = history.definition.objectives[0].name,
  model = surrogateOf(history, metric),
): { name: string; share: number }[] {
  const effects = model && hasPattern(history, metric) ? totalEffects(history, metric, model) : [];
  const total = effects.reduce((sum, effect) => sum + effect, 0);
  return history.cube.axes
    .map(({ name }, d) => ({ name, share: total > 0 ? effects[d] / total : 0 }))
    .sort((a, b) => b.share - a.share);
}

/** A metric that is not an objective is one to keep low, like a size or a time. */
export function directionOf({ objectives }: Definition, metric: string): Direction {
  return objectives.find(({ name }) => name === metric)?.direction ?? 'minimize';
}

/**
 * Sobol' total effects, unscaled, by Jansen's (1999) estimator: how much the prediction moves when
 * one parameter alone is drawn again. Diverged runs count as merely the worst.
 */
function totalEffects(history: History, metric: string, model: Surrogate): number[] {
  const { cube, definition, trials } = history;
  const values = trials.flatMap((trial) =>
    trial.state === 'complete' ? history.valueOf(trial, metric) : [],
  );
  const range = rangeOf(values, directionOf(definition, metric));
  const predict = (points: Point[]) =>
    model
      .predict(points.map((point) => cube.snap(point)))
      .map(({ mean }) => within(range, model.toValue(mean)) / (range.worst - range.best));

  const random = randomFor(0, 'importance');
  const count = Math.max(64, Math.round(PREDICTIONS / (cube.axes.length + 1)));
  const [points, others] = [spread(cube, count, random), spread(cube, count, random)];
  const before = predict(points);
  return cube.axes.map((_, d) => {
    const after = predict(points.map((point, i) => point.with(d, others[i][d])));
    return after.reduce((sum, value, i) => sum + (value - before[i]) ** 2, 0);
  });
}
