import type { History, Setting } from './history.js';
import { excess, isSteady, meanOf, requiredMetrics } from './metrics.js';
import type { Surrogate } from './model/surrogate.js';
import type { Risks } from './model/risks.js';
import { nonDominated } from './ranking.js';

/** What the models make of a setting that has a score. */
export interface Standing {
  setting: Setting;
  /** The estimate of each required metric, on its model's scale. */
  targets: number[];
  /** How far it is from meeting the limits: 0 if both its means and its estimates do. */
  excess: number;
  /** The chance that a run fails. */
  risk: number;
  /** What that takes from the first objective's estimate, in ranking it. */
  markdown: number;
}

/**
 * A smooth model can explain a setting's replicates away by its neighbours. Unlike a first run, they
 * were not picked for their luck, so each counts for this much against the model's word.
 */
const REPLICATE_SAY = 0.2;

/**
 * Ranks the settings that may be recommended: those within the limits by their estimated first
 * objective less the cost of their risk, then the others by how close they come. `models` has one for
 * each required metric. `cautions` mark each objective down by so many of its standard deviations.
 */
export function standingsOf(
  history: History,
  models: Surrogate[],
  among: Setting[],
  risks?: Risks,
  cautions: number[] = [],
): Standing[] {
  const { objectives, limits } = history.definition;
  const names = requiredMetrics(history.definition);
  const settings = among.filter(({ complete }) => complete > 0);
  const means = names.map((name) => settings.map((setting) => meanOf(history, setting, name)));
  const points = settings.map(({ point }) => point);
  const targets = models.map((model, m) => {
    if (model.exact) return means[m].map((mean) => model.toTarget(mean));
    const caution = cautions[m] ?? 0;
    if (caution === 0 || m >= objectives.length) return model.means(points);
    return model.predict(points).map(({ mean, sd }, i) => {
      const say = REPLICATE_SAY * (settings[i].complete - 1);
      return mean - caution * sd + ((model.toTarget(means[m][i]) - mean) * say) / (1 + say);
    });
  });
  const excessOf = (i: number, m: number) => {
    const limit = limits[names[m]];
    if (!limit) return 0;
    const estimate =
      models[m].exact || isSteady(history, settings[i], names[m])
        ? means[m][i]
        : models[m].toValue(targets[m][i]);
    return Math.max(excess(means[m][i], limit), excess(estimate, limit));
  };
  const odds = risks?.at(settings);
  const worth = ({ targets, markdown }: Standing) => targets[0] - markdown;
  return settings
    .map((setting, i) => ({
      setting,
      targets: targets.map((each) => each[i]),
      excess: names.reduce((sum, _, m) => sum + excessOf(i, m), 0),
      ...(odds?.[i] ?? { risk: 0, markdown: 0 }),
    }))
    .sort((a, b) => a.excess - b.excess || worth(b) - worth(a) || b.setting.mean - a.setting.mean);
}

/** The standings within the limits whose estimates no other beats on every objective. */
export function frontOf(standings: Standing[], objectives: number): Standing[] {
  const within = standings.filter(({ excess }) => excess === 0);
  if (objectives === 1) return within.slice(0, 1);
  return nonDominated(within, ({ targets }) => targets.slice(0, objectives));
}
