import { edgesOf } from '../space/edges.js';
import { copyOf } from '../space/values.js';
import type { Algorithm } from './algorithms/algorithm.js';
import type { Allowed } from './allowed.js';
import type { History, Setting } from './history.js';
import { isExact, meanOf, requiredMetrics } from './metrics.js';
import { Z90 } from './model/normal.js';
import { fit } from './model/fit.js';
import { evidenceOfSuccess, SLIGHT_RISK, sortOut } from './model/success.js';
import { select } from './model/selection.js';
import { surrogateOf, Surrogate } from './model/surrogate.js';
import { finite } from './model/warp.js';
import { bestObserved } from './ranking.js';
import { frontOf, standingsOf, type Standing } from './standings.js';
import type { Best, Candidate, Estimate } from './types.js';

// A model with fitted hyperparameters is too sure of itself, most of all about the setting that it
// likes best. These corrections are calibrated on the benchmark's problems and on others.
/** By how many standard deviations an estimate is marked down. */
const CAUTION = 0.5;
const WIDENING = 1.4;
/** With fewer scores than about this, the noise is mostly a guess, and intervals widen further. */
const FEW_SCORES = 12;
/** How much of the gap between a setting's replicates and the model counts as further doubt. */
const DISCORD = 0.4;

const RUNNERS_UP = 5;
/** How many of the leading settings are compared with the best. */
const RIVALS = 24;
/** From one draw of any normal distribution, x ± 4.84 |x| holds the mean at least 90% of the time. */
const ONE_DRAW = 4.84;

/** What the results so far say about the settings that were tried. */
export class Assessment {
  private readonly names: string[];
  private readonly models: Surrogate[] = [];
  private readonly standings: Standing[] = [];
  private readonly pick: Setting | undefined;
  /** Half of a 90% interval, in a model's standard deviations. */
  private readonly reach: number = 0;

  constructor(
    private readonly history: History,
    algorithm: Algorithm,
    allowed: Allowed,
  ) {
    this.names = requiredMetrics(history.definition);
    const { objectives, limits } = history.definition;
    // An algorithm's own rule knows of one score and of no limits.
    const plain = objectives.length === 1 && Object.keys(limits).length === 0;
    if (plain && algorithm.recommend) {
      // Its rule guards against luck, and without noise there is none.
      const exact = isExact(history, this.names[0]);
      this.pick = exact ? bestObserved(allowed.among(history.settings)) : algorithm.recommend();
    }
    const selected = select(history, this.pick);
    const settings = sortOut(selected).valid;
    if (!settings.some(({ complete }) => complete > 0)) return;
    this.models = this.names.map((name) => surrogateOf(history, name, settings)!);
    const failures = evidenceOfSuccess(selected);
    const success =
      failures && new Surrogate(history.cube, failures, fit(history.cube, failures), 1);
    const wholeFront = !plain && this.models.every(({ exact }) => exact);
    const among = allowed.among(wholeFront ? history.settings : settings);
    this.standings = standingsOf(
      history,
      this.models,
      among,
      success,
      settings.length > 1 ? CAUTION : 0,
    );
    const scores = settings.reduce((sum, { complete }) => sum + complete, 0);
    this.reach = Z90 * WIDENING * Math.hypot(1, FEW_SCORES / scores);
  }

  best(): Best | undefined {
    const { standings, pick } = this;
    const best = standings.find(({ setting }) => setting === pick) ?? standings.at(0);
    if (!best) return undefined;
    return {
      ...this.describe(best),
      noise: this.noiseAt(best),
      runnersUp: this.runnersUp(best).map((standing) => this.describe(standing)),
      atEdge: edgesOf(this.history.cube, best.setting.point),
    };
  }

  front(): Candidate[] {
    const { objectives } = this.history.definition;
    const front =
      objectives.length > 1
        ? frontOf(this.standings, objectives.length)
        : this.standings.filter(({ setting }) => setting === this.pick);
    return (front.length > 0 ? front : this.standings.slice(0, 1)).map((s) => this.describe(s));
  }

  private describe(standing: Standing): Candidate {
    const { params, complete, trials } = standing.setting;
    const { objectives, limits } = this.history.definition;
    const named = this.names.flatMap((name, m) =>
      name === 'score' && objectives.length === 1 && !(name in limits)
        ? []
        : [[name, this.estimate(standing, m)] as const],
    );
    return {
      params: copyOf(params),
      ...this.estimate(standing, 0),
      count: complete,
      trialIds: trials.filter(({ state }) => state === 'complete').map(({ id }) => id),
      metrics: Object.fromEntries(named),
      feasible: standing.excess === 0,
      ...(standing.risk > SLIGHT_RISK && { risk: standing.risk }),
    };
  }

  private estimate({ setting, targets }: Standing, m: number): Estimate {
    const model = this.models[m];
    const mean = meanOf(this.history, setting, this.names[m]);
    if (model.exact) return { estimate: mean, interval: [mean, mean], mean };
    const scores = this.scoresIfAllEqual(m);
    if (scores > 0) {
      const reach = scores === 1 ? ONE_DRAW * Math.abs(mean) : 0;
      return { estimate: mean, interval: [finite(mean - reach), finite(mean + reach)], mean };
    }
    const target = targets[m];
    const [predicted] = model.predict([setting.point]);
    // Where a setting's own replicates disagree with the model, the model may be what is wrong.
    const discord = setting.complete > 2 ? model.toTarget(mean) - predicted.mean : 0;
    const sd = Math.hypot(predicted.sd, DISCORD * discord);
    const ends = [target - this.reach * sd, target + this.reach * sd].map((end) =>
      model.toValue(end),
    );
    return {
      estimate: model.toValue(target),
      interval: [Math.min(...ends), Math.max(...ends)],
      mean,
    };
  }

  /** How many values a metric has had if they are all the same, which gives a model no scale. */
  private scoresIfAllEqual(m: number): number {
    let [first, count] = [NaN, 0];
    for (const trial of this.history.trials) {
      if (trial.state !== 'complete') continue;
      const value = this.history.valueOf(trial, this.names[m]);
      if (count++ === 0) first = value;
      else if (value !== first) return 0;
    }
    return count;
  }

  private noiseAt({ targets: [mean] }: Standing): number {
    const [model] = this.models;
    if (this.scoresIfAllEqual(0) > 0) return 0;
    return Math.abs(model.toValue(mean + model.noise) / 2 - model.toValue(mean - model.noise) / 2);
  }

  /** The rivals for which a 90% interval of the difference from the best does not rule out a tie. */
  private runnersUp(best: Standing): Standing[] {
    const [model] = this.models;
    const rivals = this.standings.filter((s) => s !== best && s.excess === 0).slice(0, RIVALS);
    const covariance = model.covariance([best, ...rivals].map(({ setting }) => setting.point));
    const isClose = ({ setting, targets }: Standing, i: number) => {
      if (model.exact) return setting.mean >= best.setting.mean;
      const variance = covariance[0][0] + covariance[i + 1][i + 1] - 2 * covariance[0][i + 1];
      const lead = best.targets[0] - targets[0];
      return lead <= this.reach * Math.sqrt(Math.max(0, variance));
    };
    return rivals.filter(isClose).slice(0, RUNNERS_UP);
  }
}
