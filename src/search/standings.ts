import type { History, Setting } from './history.js';
import { excess, meanOf, requiredMetrics } from './metrics.js';
import type { Prediction } from './model/gaussian-process.js';
import type { Surrogate } from './model/surrogate.js';
import { eligible, nonDominated } from './ranking.js';

/** What the models make of a setting that has a score. */
export interface Standing {
  setting: Setting;
  /** For each required metric, on its model's scale. */
  predictions: Prediction[];
  /** How far it is from meeting the limits: 0 if both its means and its estimates do. */
  excess: number;
}

/**
 * Ranks the settings that may be recommended: those within the limits by their estimated first
 * objective, then the others by how close they come. `models` has one for each required metric.
 * `caution` marks each objective down by so many of its standard deviations.
 */
export function standingsOf(
  history: History,
  models: Surrogate[],
  among: Setting[],
  caution = 0,
): Standing[] {
  const { objectives, limits } = history.definition;
  const names = requiredMetrics(history.definition);
  const settings = eligible(among);
  const means = names.map((name) => settings.map((setting) => meanOf(history, setting, name)));
  const predicted = models.map((model, m) =>
    model.exact
      ? means[m].map((mean) => ({ mean: model.toTarget(mean), sd: 0 }))
      : model
          .predict(settings.map(({ point }) => point))
          .map(({ mean, sd }) => ({
            mean: m < objectives.length ? mean - caution * sd : mean,
            sd,
          })),
  );
  const excessOf = (i: number, m: number) => {
    const limit = limits[names[m]];
    if (!limit) return 0;
    const estimate = models[m].exact ? means[m][i] : models[m].toValue(predicted[m][i].mean);
    return Math.max(excess(means[m][i], limit), excess(estimate, limit));
  };
  return settings
    .map((setting, i) => ({
      setting,
      predictions: predicted.map((predictions) => predictions[i]),
      excess: names.reduce((sum, _, m) => sum + excessOf(i, m), 0),
    }))
    .sort(
      (a, b) =>
        a.excess - b.excess ||
        b.predictions[0].mean - a.predictions[0].mean ||
        b.setting.mean - a.setting.mean,
    );
}

/** The standings within the limits whose estimates no other beats on every objective. */
export function frontOf(standings: Standing[], objectives: number): Standing[] {
  return nonDominated(
    standings.filter(({ excess }) => excess === 0),
    ({ predictions }) => predictions.slice(0, objectives).map(({ mean }) => mean),
  );
}
