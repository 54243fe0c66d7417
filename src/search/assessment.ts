import type { Algorithm } from './algorithms/algorithm.js';
import { bestObserved, type History } from './history.js';
import { Z90 } from './model/normal.js';
import { surrogateOf } from './model/surrogate.js';
import type { Best, Candidate } from './types.js';

/** What the results so far say about the settings that were tried. */
export class Assessment {
  constructor(
    private readonly history: History,
    private readonly algorithm: Algorithm,
  ) {}

  best(): Best | undefined {
    const setting = this.algorithm.recommend?.() ?? bestObserved(this.history.settings);
    const model = surrogateOf(this.history);
    if (!setting || !model) return undefined;
    const [{ mean, sd }] = model.predict([setting.point]);
    const ends = [model.toValue(mean - Z90 * sd), model.toValue(mean + Z90 * sd)];
    return {
      params: { ...setting.params },
      estimate: model.toValue(mean),
      interval: [Math.min(...ends), Math.max(...ends)],
      mean: this.history.sign * setting.mean,
      count: setting.complete,
      trialIds: setting.trials.filter(({ state }) => state === 'complete').map(({ id }) => id),
      metrics: {},
      feasible: true,
      noise: Math.abs(model.toValue(mean + model.noise) - model.toValue(mean)),
      runnersUp: [],
      atEdge: [],
    };
  }

  front(): Candidate[] {
    const best = this.best();
    return best ? [best] : [];
  }
}
