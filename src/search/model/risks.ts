import type { Point } from '../../space/cube.js';
import type { Setting } from '../history.js';
import { observe, type Evidence } from './evidence.js';
import type { Penalties } from './penalties.js';
import type { Surrogate } from './surrogate.js';
import { UNWARPED } from './warp.js';

/** A certain failure is as bad as a score that is lower by this much: about the worst for the best. */
const FAILURE_COST = 5;
/** A risk below this may be no more than the model's blur, near where runs always fail. */
export const SLIGHT_RISK = 0.1;
/** The variance that the model cannot explain if runs fail by chance. Where the setting decides, it is near 0. */
const BY_CHANCE = 0.5;
/** By so many standard errors must a pattern of failures stand out from chance. */
const SIGNIFICANT = 2;

/** How likely runs are to fail, and what that takes from a setting's worth. */
export class Risks {
  /** Whether the setting tells if a run will fail. If not, as with pre-emption, none is marked down. */
  private readonly hasPattern: boolean;
  private readonly total: { runs: number; failed: number };

  private constructor(
    /** Positive where runs get through. */
    readonly success: Surrogate,
    private readonly tallies: Map<Setting, { runs: number; failed: number }>,
  ) {
    const all = [...tallies.values()];
    const sum = (of: (tally: (typeof all)[0], i: number) => number) =>
      all.reduce((total, tally, i) => total + of(tally, i), 0);
    this.total = { runs: sum(({ runs }) => runs), failed: sum(({ failed }) => failed) };
    // A score test of whether failures go with what the model foresees of each setting from the others.
    const rate = this.total.failed / this.total.runs;
    const foreseen = success.leftOut().map(chanceOf);
    const mean = sum(({ runs }, i) => runs * foreseen[i]) / this.total.runs;
    const score = sum(({ failed }, i) => failed * (foreseen[i] - mean));
    const variance = rate * (1 - rate) * sum(({ runs }, i) => runs * (foreseen[i] - mean) ** 2);
    this.hasPattern = score > SIGNIFICANT * Math.sqrt(variance);
  }

  /** Undefined until a run has failed. */
  static of(
    settings: readonly Setting[],
    penalties: Penalties,
    modelOf: (evidence: Evidence) => Surrogate,
  ): Risks | undefined {
    const outcomes = settings.map(({ trials }) =>
      trials.flatMap((trial) =>
        trial.state === 'running' ? [] : penalties.isFailure(trial) ? -1 : 1,
      ),
    );
    if (!outcomes.some((each) => each.includes(-1))) return undefined;
    const observations = settings.map(({ point }, i) => observe(point, outcomes[i]));
    const tallies = outcomes.map(
      (each, i) =>
        [settings[i], { runs: each.length, failed: each.filter((it) => it < 0).length }] as const,
    );
    return new Risks(modelOf({ observations, exact: false, warps: UNWARPED }), new Map(tallies));
  }

  /** Whether the model expects most runs at each point to fail. */
  mostlyFail(points: readonly Point[]): boolean[] {
    return this.success.means(points).map((mean) => mean <= 0);
  }

  /** For settings that have a score: the chance that another run fails, and its cost on a model's scale. */
  at(settings: readonly Setting[]): { risk: number; markdown: number }[] {
    const means = this.success.means(settings.map(({ point }) => point));
    return settings.map((setting, i) => {
      const own = this.ownRisk(setting);
      const risk = Math.max(own, this.lasting(means[i]));
      return { risk, markdown: Math.max(costOf(own), this.markdown(means[i])) };
    });
  }

  /** What the risk takes from a score, where `success` has this mean. */
  markdown(mean: number): number {
    return this.hasPattern ? costOf(this.lasting(mean)) : 0;
  }

  /** The part of a risk that remains for a setting that has got through before. */
  private lasting(mean: number): number {
    return chanceOf(mean) * Math.min(1, this.success.noise ** 2 / BY_CHANCE);
  }

  /** A setting's own share of failures, if it has had several, and clearly more than the others have. */
  private ownRisk(setting: Setting): number {
    const { runs, failed } = this.tallies.get(setting) ?? { runs: 0, failed: 0 };
    const usual = (this.total.failed - failed + 1) / (this.total.runs - runs + 2);
    const excess = failed - usual * runs;
    return failed > 1 && excess > SIGNIFICANT * Math.sqrt(runs * usual * (1 - usual))
      ? failed / runs
      : 0;
  }
}

const chanceOf = (mean: number) => Math.min(1, Math.max(0, (1 - mean) / 2));
const costOf = (risk: number) => FAILURE_COST * Math.max(0, risk - SLIGHT_RISK);
