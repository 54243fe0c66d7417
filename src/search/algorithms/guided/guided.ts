import { roundSetting } from '../../../space/round.js';
import type { AnyParams } from '../../../space/types.js';
import type { Allowed } from '../../allowed.js';
import type { Memo } from '../../events.js';
import { isWrittenOff, type History, type Setting } from '../../history.js';
import { isExact, meanOf, requiredMetrics } from '../../metrics.js';
import { select } from '../../model/selection.js';
import { Partition } from '../../partition.js';
import { shuffled, type Random } from '../../random.js';
import { highest, topOf } from '../../ranking.js';
import type { Algorithm, AlgorithmKind, Proposal } from '../algorithm.js';
import { BValues } from './b-values.js';
import { Modeller, type Beliefs } from './beliefs.js';
import { Explorer } from './explore.js';
import { logKnowledgeGains } from './finalists.js';
import { drawApart, openingOf, openingSize } from './opening.js';

/** The share of the budget, at its end, in which settling the pick can come before exploring. */
const FINAL_SHARE = 0.2;
const FINALISTS = 10;
/** From how many settings of the front a climb starts. */
const CLIMBS = 3;
/** With several objectives, one trial in this many pushes out an end of the front. */
const TURN = 4;

/** Guided StoSOO: the same partition and sweep, with b-values from a model of all the results. */
class Guided implements Algorithm {
  private readonly partition: Partition;
  private readonly modeller: Modeller;

  constructor(
    private readonly history: History,
    private readonly allowed: Allowed,
  ) {
    this.partition = new Partition(history.cube);
    this.modeller = new Modeller(history, allowed);
  }

  propose(seeded: () => Random): Proposal {
    const { history, allowed } = this;
    const random = seeded();
    const settings = select(history);
    let params: AnyParams | undefined;
    let memo: Memo | undefined;
    if (history.settings.length < openingSize(history)) {
      params = openingOf(history)
        .map((point) => roundSetting(history.cube, point))
        .find((p) => allowed.isNew(p));
    } else if (this.differ(settings)) {
      const beliefs = this.modeller.beliefs(settings);
      params = this.choose(beliefs, random);
      memo = beliefs.memo;
    }
    params ??= drawApart(history, allowed, random) ?? this.leastRepeated();
    return params ? { params, ...(memo && { memo }) } : { message: allowed.usedUp };
  }

  recall(memo: Memo): void {
    this.modeller.recall(memo);
  }

  /** Whether there is a score, and anything to tell one setting from another. */
  private differ(settings: Setting[]): boolean {
    const { history } = this;
    const first = settings.find(({ complete }) => complete > 0);
    if (!first) return false;
    const names = requiredMetrics(history.definition);
    return settings.some(
      (setting) =>
        setting.complete === 0 ||
        names.some((name) => meanOf(history, setting, name) !== meanOf(history, first, name)),
    );
  }

  private choose(beliefs: Beliefs, random: Random): AnyParams | undefined {
    const { history } = this;
    const { cube, definition, spending } = history;
    const witness = this.witness(beliefs);
    if (witness) return witness.params;
    const focus = this.focus(beliefs);
    const bValues = new BValues(history, beliefs, focus);
    const params =
      this.mostPromising(beliefs, bValues, focus, random) ?? this.allowed.drawNew(random);

    const [model] = beliefs.models;
    const isFinal = !params || spending.runsLeft <= FINAL_SHARE * spending.runs;
    if (!isFinal || model.exact || definition.objectives.length > 1) return params;
    const finalists = beliefs.standings
      .filter(({ setting, excess }) => excess === 0 && this.mayRepeat(setting))
      .slice(0, FINALISTS)
      .map(({ setting }) => setting);
    // The challenger comes first, so that it wins a tie.
    const entrants = [...(params ? [{ params, point: cube.encode(params) }] : []), ...finalists];
    const gains = logKnowledgeGains(
      model,
      entrants.map(({ point }) => point),
    );
    if (params) gains[0] += bValues.logUsable(entrants[0].point);
    return entrants[gains.indexOf(Math.max(...gains))]?.params;
  }

  /**
   * A setting to repeat, if the objectives pass for exact only because they are whole numbers.
   * Nothing else would be repeated then, so a noisy count would never be found out.
   */
  private witness({ models, standings }: Beliefs): Setting | undefined {
    const { definition, settings } = this.history;
    if (definition.noise === 'none') return undefined;
    if (!definition.objectives.every((_, m) => models[m].exact)) return undefined;
    if (settings.some(({ complete, running }) => complete + running > 1)) return undefined;
    return standings.find(({ setting }) => this.mayRepeat(setting))?.setting;
  }

  /** The objective to improve now, or undefined for the whole front. */
  private focus({ models }: Beliefs): number | undefined {
    const { definition, spending } = this.history;
    const { asked } = spending;
    if (definition.objectives.length === 1) return 0;
    if (asked % TURN !== 0) return undefined;
    // An exact objective is usually a size, whose best end is found without trying.
    const all = [...definition.objectives.keys()];
    const noisy = all.filter((m) => !models[m].exact);
    const turns = noisy.length > 0 ? noisy : all;
    return turns[(asked / TURN) % turns.length];
  }

  /** The setting with the highest b-value that the explorer finds and that may be handed out. */
  private mostPromising(
    { models, standings, front }: Beliefs,
    bValues: BValues,
    focus: number | undefined,
    random: Random,
  ) {
    const { history, allowed } = this;
    const { cube, definition } = history;
    const objectives = models.slice(0, definition.objectives.length);
    const explorer = new Explorer(
      this.partition,
      (points) => {
        const values = bValues.at(points);
        for (let i = 0; i < points.length; i++)
          if (!allowed.hasPoint(points[i])) values[i] = -Infinity;
        return values;
      },
      cube.axes.map((_, d) => Math.min(...objectives.map(({ lengths }) => lengths[d]))),
      random,
    );
    const leaders =
      focus !== undefined && front.length > 0
        ? topOf(front, 1, ({ targets }) => targets[focus])
        : shuffled(front.length > 0 ? front : standings.slice(0, 1), random).slice(0, CLIMBS);
    const starts = [explorer.sweep().point, ...leaders.map(({ setting }) => setting.point)];
    for (const start of starts) explorer.climb(start, definition.constrained || models.length > 1);

    const noisy = front.length > 0 && objectives.some(({ exact }) => !exact);
    const ranked = explorer.seen.filter(({ b }) => b > -Infinity).sort((a, b) => b.b - a.b);
    for (const { point } of ranked) {
      const params = roundSetting(cube, point);
      if (!allowed.has(params)) continue;
      const tried = history.tried(params);
      if (!tried || (noisy && tried.running === 0 && this.mayRepeat(tried))) return params;
    }
    return undefined;
  }

  /** With no new setting left, noisy ones are still worth running again. */
  private leastRepeated(): AnyParams | undefined {
    const { history } = this;
    if (requiredMetrics(history.definition).every((name) => isExact(history, name)))
      return undefined;
    const settings = history.settings.filter((s) => this.mayRepeat(s));
    return highest(settings, ({ trials }) => -trials.length)?.params;
  }

  private mayRepeat(setting: Setting): boolean {
    return !isWrittenOff(setting) && this.allowed.has(setting.params);
  }
}

export const guided: AlgorithmKind<object> = {
  options: {},
  severalObjectives: true,
  create: (_options, history, allowed) => new Guided(history, allowed),
};
