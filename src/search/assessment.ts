import { edgesOf } from '../space/edges.js';
import { copyOf } from '../space/values.js';
import type { Algorithm } from './algorithms/algorithm.js';
import type { Allowed } from './allowed.js';
import { Estimates } from './estimates.js';
import type { History, Setting } from './history.js';
import { isExact, requiredMetrics } from './metrics.js';
import { fit } from './model/fit.js';
import { select } from './model/selection.js';
import { Penalties } from './model/penalties.js';
import { Risks, SLIGHT_RISK } from './model/risks.js';
import { Surrogate } from './model/surrogate.js';
import { bestObserved } from './ranking.js';
import { frontOf, standingsOf, type Standing } from './standings.js';
import type { Best, Candidate } from './types.js';

const RUNNERS_UP = 5;
/** How many of the leading settings are compared with the best. */
const RIVALS = 24;

/** What the results so far say about the settings that were tried. */
export class Assessment {
  private readonly names: string[];
  /** One for each of the names. */
  private readonly estimates: Estimates[] = [];
  private readonly standings: Standing[] = [];
  private readonly pick: Setting | undefined;

  constructor(
    private readonly history: History,
    allowed: Allowed,
    algorithm?: Algorithm,
  ) {
    this.names = requiredMetrics(history.definition);
    const { objectives, limits } = history.definition;
    // An algorithm's own rule knows of one score and of no limits.
    const plain = objectives.length === 1 && Object.keys(limits).length === 0;
    if (plain && algorithm?.recommend) {
      // Its rule guards against luck, and without noise there is none.
      const exact = isExact(history, this.names[0]);
      this.pick = exact ? bestObserved(allowed.among(history.settings)) : algorithm.recommend();
    }
    const selected = select(history, this.pick);
    const penalties = new Penalties(history, selected);
    const scored = penalties.valid.filter(({ complete }) => complete > 0);
    if (scored.length === 0) return;
    this.estimates = this.names.map((name) => new Estimates(history, name, scored));
    const models = this.estimates.map(({ model }) => model);
    const { cube } = history;
    const risks = Risks.of(
      selected,
      penalties,
      (evidence) => new Surrogate(cube, evidence, fit(cube, evidence), 1),
    );
    const wholeFront = !plain && models.every(({ exact }) => exact);
    const among = allowed.among(wholeFront ? history.settings : scored);
    const cautions = this.estimates.map(({ caution }) => caution);
    this.standings = standingsOf(history, models, among, risks, cautions);
  }

  best(): Best | undefined {
    const { standings, pick } = this;
    const best = standings.find(({ setting }) => setting === pick) ?? standings.at(0);
    if (!best) return undefined;
    return {
      ...this.describe(best),
      noise: this.estimates[0].noiseAt(best.setting, best.targets[0]),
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
    const estimate = (m: number) => this.estimates[m].of(standing.setting, standing.targets[m]);
    const named = this.names.flatMap((name, m) =>
      name === 'score' && objectives.length === 1 && !(name in limits)
        ? []
        : [[name, estimate(m)] as const],
    );
    return {
      params: copyOf(params),
      ...estimate(0),
      count: complete,
      trialIds: trials.filter(({ state }) => state === 'complete').map(({ id }) => id),
      metrics: Object.fromEntries(named),
      feasible: standing.excess === 0,
      ...(standing.risk > SLIGHT_RISK && { risk: standing.risk }),
    };
  }

  /** The rivals for which a 90% interval of the difference from the best does not rule out a tie. */
  private runnersUp(best: Standing): Standing[] {
    const [{ model, reach }] = this.estimates;
    const rivals = this.standings.filter((s) => s !== best && s.excess === 0).slice(0, RIVALS);
    const covariance = model.covariance([best, ...rivals].map(({ setting }) => setting.point));
    const isClose = ({ setting, targets }: Standing, i: number) => {
      if (model.exact) return setting.mean >= best.setting.mean;
      const variance = covariance[0][0] + covariance[i + 1][i + 1] - 2 * covariance[0][i + 1];
      const lead = best.targets[0] - targets[0];
      return lead <= reach * Math.sqrt(Math.max(0, variance));
    };
    return rivals.filter(isClose).slice(0, RUNNERS_UP);
  }
}
