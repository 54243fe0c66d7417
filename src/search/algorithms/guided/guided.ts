import type { Point } from '../../../space/cube.js';
import { roundSetting } from '../../../space/round.js';
import type { AnyParams } from '../../../space/types.js';
import type { Allowed } from '../../allowed.js';
import type { Memo } from '../../events.js';
import type { History, Setting } from '../../history.js';
import { Tutor } from '../../lessons/tutor.js';
import { meanOf, requiredMetrics } from '../../metrics.js';
import { Fits } from '../../model/fits.js';
import { selectBesideCurves } from '../../model/selection.js';
import { Partition } from '../../partition.js';
import { randomFor, shuffled, type Random } from '../../random.js';
import { topOf } from '../../ranking.js';
import type { Algorithm, AlgorithmKind, Proposal } from '../algorithm.js';
import { BValues } from './b-values.js';
import { beliefsOf, type Beliefs } from './beliefs.js';
import { hasStalled, NO_GAIN, SCEPTICAL } from './convergence.js';
import { Explorer, type Valued } from './explore.js';
import { drawApart, isOpening, openingOf } from './opening.js';
import { Repeats } from './repeats.js';

/** From how many settings of the front a climb starts. */
const CLIMBS = 3;
/** With several objectives, one trial in this many pushes out an end of the front. */
const TURN = 4;

/** Guided StoSOO: the same partition and sweep, with b-values from a model of all the results. */
class Guided implements Algorithm {
  readonly fits: Fits;
  private readonly partition: Partition;
  private readonly repeats: Repeats;
  private readonly tutor: Tutor;

  constructor(
    private readonly history: History,
    private readonly allowed: Allowed,
  ) {
    this.fits = new Fits(history);
    this.partition = new Partition(history.cube);
    this.repeats = new Repeats(history, allowed);
    this.tutor = new Tutor(history, allowed);
  }

  propose(seeded: () => Random): Proposal {
    const { history, allowed, repeats, tutor } = this;
    const random = seeded();
    const opens = isOpening(history);
    const beliefs = opens ? undefined : this.beliefs();
    const params =
      repeats.secondChance(random, beliefs)?.params ??
      (beliefs && this.choose(beliefs, random)) ??
      tutor.propose(random) ??
      (opens ? this.opener() : undefined) ??
      drawApart(history, allowed, random) ??
      repeats.leastRepeated()?.params;
    const memo = beliefs?.memo;
    return params ? { params, ...(memo && { memo }) } : { message: allowed.usedUp };
  }

  recall(memo: Memo): void {
    this.fits.recall(memo);
  }

  hasConverged(): boolean {
    const { history } = this;
    const beliefs = this.beliefs();
    if (!hasStalled(history, beliefs)) return false;
    if (!beliefs) return true;
    const bValues = new BValues(history, { ...beliefs, cost: undefined }, 0, SCEPTICAL);
    const random = randomFor(history.definition.seed, 'converged', history.trials.length);
    const ranked = this.explore(beliefs, bValues, 0, random);
    const best = ranked.find(({ point }) => this.available(point, beliefs));
    return !best || best.b < Math.log(NO_GAIN);
  }

  /** Undefined until there is a score, and anything to tell one setting from another. */
  private beliefs(): Beliefs | undefined {
    const { history } = this;
    const settings = selectBesideCurves(history);
    const first = settings.find(({ complete }) => complete > 0);
    if (!first) return undefined;
    const names = requiredMetrics(history.definition);
    const differs = (setting: Setting) =>
      setting.complete === 0 ||
      names.some((name) => meanOf(history, setting, name) !== meanOf(history, first, name));
    return settings.some(differs)
      ? beliefsOf(history, this.allowed, this.fits, settings)
      : undefined;
  }

  private opener(): AnyParams | undefined {
    return openingOf(this.history)
      .map((point) => roundSetting(this.history.cube, point))
      .find((params) => this.allowed.isNew(params));
  }

  private choose(beliefs: Beliefs, random: Random): AnyParams | undefined {
    const leader = this.repeats.unconfirmed(beliefs);
    if (leader) return leader.params;
    const focus = this.focus(beliefs);
    const bValues = new BValues(this.history, beliefs, focus);
    const logUsable = (point: Point) => bValues.logUsable(point);
    const own = { model: beliefs.models[0], logUsable: (point: Point) => bValues.logEase(point) };
    const challenger =
      (focus === 0 ? this.tutor.propose(random, own) : undefined) ??
      this.mostPromising(beliefs, bValues, focus, random) ??
      this.allowed.drawNew(random);
    return this.repeats.settle(challenger, beliefs, logUsable);
  }

  /** The objective to improve now, or undefined for the whole front. */
  private focus({ models }: Beliefs): number | undefined {
    const { definition, spending } = this.history;
    if (definition.objectives.length === 1) return 0;
    if (spending.asked % TURN !== 0) return undefined;
    // An exact objective is usually a size, whose best end is found without trying.
    const all = [...definition.objectives.keys()];
    const noisy = all.filter((m) => !models[m].exact);
    const turns = noisy.length > 0 ? noisy : all;
    return turns[(spending.asked / TURN) % turns.length];
  }

  /** The setting with the highest b-value that the explorer finds and that may be handed out. */
  private mostPromising(
    beliefs: Beliefs,
    bValues: BValues,
    focus: number | undefined,
    random: Random,
  ) {
    for (const { point } of this.explore(beliefs, bValues, focus, random)) {
      const params = this.available(point, beliefs);
      if (params) return params;
    }
    return undefined;
  }

  private available(point: Point, beliefs: Beliefs): AnyParams | undefined {
    const params = roundSetting(this.history.cube, point);
    const tried = this.history.tried(params);
    const isOpen = this.allowed.has(params) && (!tried || this.repeats.competes(tried, beliefs));
    return isOpen ? params : undefined;
  }

  /** The allowed points that a sweep and some climbs come by, highest b-value first. */
  private explore(
    { models, standings, front }: Beliefs,
    bValues: BValues,
    focus: number | undefined,
    random: Random,
  ): Valued[] {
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
    return explorer.seen.filter(({ b }) => b > -Infinity).sort((a, b) => b.b - a.b);
  }
}

export const guided: AlgorithmKind<object> = {
  options: {},
  severalObjectives: true,
  create: (_options, history, allowed) => new Guided(history, allowed),
};
