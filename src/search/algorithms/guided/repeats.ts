// When the guided search runs a setting again.
import { squaredDistance, type Point } from '../../../space/cube.js';
import type { AnyParams } from '../../../space/types.js';
import type { Allowed } from '../../allowed.js';
import { Assessment } from '../../assessment.js';
import type { History, Setting } from '../../history.js';
import { isSurelyExact, requiredMetrics } from '../../metrics.js';
import type { Random } from '../../random.js';
import { highest, isUnreliable, topOf } from '../../ranking.js';
import type { Beliefs } from './beliefs.js';
import { contenders, logKnowledgeGains } from './finalists.js';

/** The share of the budget, at its end, in which settling the pick can come before exploring. */
const FINAL_SHARE = 0.2;
const FINALISTS = 10;
/** A leader that has had one run gets another while the budget pays for fewer than this many more. */
const CONFIRM_WITHIN = 3;
/** A budget that is worth fewer runs than this has none to spare for that. */
const RUNS_TO_CONFIRM = 12;
/** One that is worth this many can spare a second, to be sure that there is no noise. */
const RUNS_TO_PROVE = 30;

export class Repeats {
  constructor(
    private readonly history: History,
    private readonly allowed: Allowed,
  ) {}

  /** Near the end, the leader, if one run is all that speaks for it, or if it is still open whether there is noise. */
  unconfirmed({ models, front }: Beliefs): Setting | undefined {
    const { definition, spending, counts } = this.history;
    if (front.length === 0 || definition.objectives.length > 1) return undefined;
    if (spending.runsLike(runOf(front[0].setting)).left >= CONFIRM_WITHIN + counts.running / 2)
      return undefined;
    // The answer rests on final scores alone, so it need not be the setting that this model likes best.
    const leader = this.history.tried(new Assessment(this.history, this.allowed).best()!.params)!;
    if (leader.running > 0 || !this.isOpen(leader)) return undefined;
    const { all } = spending.runsLike(runOf(leader));
    const isDue = models[0].exact
      ? all >= RUNS_TO_PROVE && !isSurelyExact(this.history, definition.objectives[0].name)
      : all >= RUNS_TO_CONFIRM && leader.complete < 2;
    return isDue ? leader : undefined;
  }

  /**
   * A setting whose only trial failed, which may have been bad luck: any such once no new setting is
   * left, and towards the end one beside the leader. In a continuous space, its neighbours serve as well.
   */
  secondChance(random: Random, beliefs?: Beliefs): Setting | undefined {
    const { history, allowed } = this;
    const { cube, settings } = history;
    if (cube.size === Infinity) return undefined;
    const isUnlucky = ({ trials, failed, params }: Setting) =>
      failed === 1 && trials.length === 1 && allowed.has(params);
    const unlucky = settings.find(isUnlucky);
    if (!unlucky || !allowed.drawNew(random)) return unlucky;
    const leader = beliefs?.front.at(0)?.setting;
    if (!leader || !this.isFinal()) return undefined;
    const near = topOf(
      settings,
      2 * cube.axes.length + 1,
      ({ point }) => -squaredDistance(cube, point, leader.point),
    );
    return near.filter(isUnreliable).length === 1 ? near.find(isUnlucky) : undefined;
  }

  /** Whether a tried setting may have another trial, should it have the highest b-value. */
  competes(setting: Setting, { models, front }: Beliefs): boolean {
    const { running, complete, stopped, failed } = setting;
    if (running > 0) return false;
    // One that was stopped would run to its end this time.
    if (complete === 0) return failed === 0 && stopped === 1;
    const objectives = models.slice(0, this.history.definition.objectives.length);
    return front.length > 0 && objectives.some(({ exact }) => !exact) && this.isOpen(setting);
  }

  /**
   * Towards the end, the challenger or a leader that could win, whichever would improve the pick most.
   * `logUsable` is the log of the chance that a point's run counts.
   */
  settle(
    challenger: AnyParams | undefined,
    { models: [model], standings }: Beliefs,
    logUsable: (point: Point) => number,
  ): AnyParams | undefined {
    const { cube, definition } = this.history;
    if ((challenger && !this.isFinal()) || model.exact || definition.objectives.length > 1)
      return challenger;
    const leaders = standings.filter(({ excess }) => excess === 0).slice(0, FINALISTS);
    const finalists = contenders(
      model,
      leaders.map(({ setting }) => setting),
    ).filter((setting) => this.isOpen(setting));
    // The challenger comes first, so that it wins a tie.
    const first = challenger ? [{ params: challenger, point: cube.encode(challenger) }] : [];
    const entrants = [...first, ...finalists];
    const gains = logKnowledgeGains(
      model,
      entrants.map(({ point }) => point),
    );
    if (challenger) gains[0] += logUsable(entrants[0].point);
    return entrants[gains.indexOf(Math.max(...gains))]?.params;
  }

  /** With nothing else to try, noisy settings are still worth running again. */
  leastRepeated(): Setting | undefined {
    const { history } = this;
    if (requiredMetrics(history.definition).every((name) => isSurelyExact(history, name)))
      return undefined;
    const open = history.settings.filter((setting) => this.isOpen(setting));
    return highest(open, ({ trials }) => -trials.length);
  }

  private isFinal(): boolean {
    const { runsLeft, runs } = this.history.spending;
    return runsLeft <= FINAL_SHARE * runs;
  }

  /** Whether a setting is allowed, fails no more often than not, and fits into what is left. */
  private isOpen(setting: Setting): boolean {
    const { failed, complete, params } = setting;
    if (failed > complete || !this.allowed.has(params)) return false;
    return this.history.spending.runsLike(runOf(setting)).left >= 1;
  }
}

const runOf = ({ trials }: Setting) => trials.find(({ state }) => state === 'complete');
