import type { Allowed } from '../allowed.js';
import type { Memo, Report } from '../events.js';
import type { Entry, History, Setting } from '../history.js';
import { metricOf, observedExcess } from '../metrics.js';
import { evidenceOf, type Evidence } from '../model/evidence.js';
import { memoOf, metricModel, type Fits, type Fitted } from '../model/fits.js';
import type { Forecast, Prediction } from '../model/gaussian-process.js';
import { cdf, logExpectedGain } from '../model/normal.js';
import { Penalties } from '../model/penalties.js';
import { selectBesideCurves } from '../model/selection.js';
import { FIRST_STAGE, HALVING, stageOf } from '../model/stages.js';
import { Surrogate } from '../model/surrogate.js';

/** A trial is judged once in so many stages, from 1/32 of its run to half-way. */
const CHECK_EVERY = 3;
/** The chance of a win below which a trial stops, where the steps that it saves buy nothing. */
const LEAST_CHANCE = 0.04;
/** Where they buy other trials, it is this over the number of runs that the budget is worth. */
const THRIFT = 1.25;
const MOST_CHANCE = 0.4;
/** Those chances hold where scores after a tenth of a run have this correlation with final ones. */
const USUAL_TRUST = 0.8;
const TRUST_STAGE = 14;
/** They move with this power of it, so that next to nothing is stopped where early scores mislead. */
const TRUST_POWER = 10;
/** A budget of fewer runs than this ends before trust is learned, and the power is lower. */
const RUNS_TO_LEARN = 10;
/** The model's doubt is larger by this share of itself, divided by the number of complete runs. */
const INEXPERIENCE = 0.5;
/** How much it counts that a curve has turned out better or worse than the setting promised. */
const NEWS = 0.6;
const MOST_NEWS = 2;

/** What the ended trials say. It serves every report until another trial ends. */
interface Outlook {
  version: number;
  /** The settings that could be recommended. */
  rivals: Setting[];
  evidence?: Evidence;
  fitted?: { key: string; model: Surrogate; bar: number };
}

/** Stops a trial when the model of settings and curves leaves it too little chance of ending best. */
export class Forecaster {
  private outlook?: Outlook;

  constructor(
    private readonly history: History,
    private readonly allowed: Allowed,
    private readonly fits: Fits,
    private readonly grace = 0,
  ) {}

  judge(trial: Entry, report: Report): { stop?: true; memo?: Memo } {
    const { step, score } = report;
    if (step < this.grace) return {};
    const outlook = this.current();
    const curves = outlook.evidence?.curves;
    if (!curves?.hasEnds) return {};
    const lastStep = report.lastStep ?? curves.lastStepOf(trial);
    if (!this.isDue(trial, step, lastStep) || !this.history.spending.affordsAnotherAfter(trial))
      return {};

    const fresh: Fitted = {};
    const { model, bar } = this.fitted(outlook, fresh);
    const glimpses = curves.glimpses([...(trial.curve ?? []), { step, score }], lastStep, step);
    const chance = this.chanceOf(model.forecast(trial.setting.point, glimpses), bar);
    const stop = chance < this.leastChance(model) * (1 - step / lastStep);
    return { ...(stop && { stop }), ...memoOf(fresh) };
  }

  /** Whether a check falls between the trial's last report and this step. */
  private isDue({ curve }: Entry, step: number, lastStep: number): boolean {
    const stage = stageOf(step, lastStep);
    if (stage > FIRST_STAGE) return false;
    const previous = curve?.at(-1)?.step ?? -1;
    if (previous < this.grace) return true;
    const checkAt = (each: number) => Math.floor((FIRST_STAGE - each) / CHECK_EVERY);
    return stage >= HALVING && checkAt(stageOf(previous, lastStep)) < checkAt(stage);
  }

  /**
   * The chance of ending above the bar, weighed by how the curve has changed the expected gain.
   * The search starts long shots on purpose, and it takes bad news to give one up.
   */
  private chanceOf({ before, after }: Forecast, bar: number): number {
    const doubt = 1 + INEXPERIENCE / Math.max(1, this.history.counts.complete);
    const logGain = ({ mean, sd }: Prediction) => logExpectedGain(mean - bar, doubt * sd);
    const news = Math.min(MOST_NEWS, logGain(after) - logGain(before));
    return cdf((after.mean - bar) / (doubt * after.sd)) * Math.exp(NEWS * news);
  }

  private leastChance(model: Surrogate): number {
    const { units, runs } = this.history.spending;
    const least = Math.max(LEAST_CHANCE, units.length > 0 ? THRIFT / runs : 0);
    return Math.min(
      MOST_CHANCE,
      least *
        (model.trustAt(TRUST_STAGE) / USUAL_TRUST) **
          (TRUST_POWER * Math.min(1, runs / RUNS_TO_LEARN) ** 2),
    );
  }

  private current(): Outlook {
    const { history } = this;
    const { version, definition } = history;
    if (this.outlook?.version === version) return this.outlook;
    const { valid } = new Penalties(history, selectBesideCurves(history));
    // Settings that break the limits often score best, and would stop all that could be chosen.
    const rivals = this.allowed
      .among(valid)
      .filter((setting) => setting.complete > 0 && observedExcess(history, setting) === 0);
    const metric = metricOf(definition, definition.objectives[0].name);
    const evidence = rivals.length > 0 ? evidenceOf(history, metric, valid) : undefined;
    return (this.outlook = { version, rivals, evidence });
  }

  private fitted(outlook: Outlook, fresh: Fitted): NonNullable<Outlook['fitted']> {
    const { cube, sign } = this.history;
    const fit = this.fits.of(metricModel(0), outlook.evidence!, fresh);
    const key = String(fit);
    if (outlook.fitted?.key === key) return outlook.fitted;
    const model = new Surrogate(cube, outlook.evidence!, fit, sign);
    const bar = Math.max(...model.means(outlook.rivals.map(({ point }) => point)));
    return (outlook.fitted = { key, model, bar });
  }
}
