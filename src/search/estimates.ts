import type { History, Setting } from './history.js';
import { isExact, isSurelyExact, meanOf, metricOf, valuesOf } from './metrics.js';
import { jitterOf } from './model/curves.js';
import { evidenceOf } from './model/evidence.js';
import { fit } from './model/fit.js';
import { Z90 } from './model/normal.js';
import { Surrogate } from './model/surrogate.js';
import { finite } from './model/warp.js';
import type { Estimate } from './types.js';

// A fitted model is too sure of the setting that it likes best, and the more so the more of what
// it has seen is luck. These figures are calibrated on the benchmarks' problems.
/** By how many standard deviations an estimate is marked down: with no luck, and more with all. */
const CAUTION = [0.3, 1.4];
/** By how much the interval is widened, likewise. */
const WIDENING = [1, 3];
/** With fewer scores than about this, and no curve to show it, the noise is mostly a guess. */
const FEW_SCORES = 16;
/** A run's noise is at least this many times its curve's jitter from step to step. */
const NOISE_PER_JITTER = 1.2;
/** From one draw of any normal distribution, x ± 4.84 |x| holds the mean at least 90% of the time. */
const ONE_DRAW = 4.84;

/** One metric's expected values, from final results alone: no stopped trial can overrule a setting's own runs. */
export class Estimates {
  readonly model: Surrogate;
  /** By how many of the model's standard deviations a setting's estimate lies below its mean. */
  readonly caution: number;
  /** Half of a 90% interval, in the model's standard deviations. */
  readonly reach: number;
  /** How many values there are if they are all the same, which gives a model no scale. */
  private readonly allEqual: number;

  /** The same, had there been noise, while one matching replicate is all that rules it out. */
  private readonly ifNoisy?: Estimates;

  /** Each of the settings has a score. */
  constructor(
    private readonly history: History,
    private readonly name: string,
    settings: Setting[],
    exact = isExact(history, name),
  ) {
    if (exact && !isSurelyExact(history, name))
      this.ifNoisy = new Estimates(history, name, settings, false);
    const metric = metricOf(history.definition, name);
    const evidence = {
      ...evidenceOf(history, metric, settings, { curves: false }),
      exact,
    };
    this.model = new Surrogate(history.cube, evidence, fit(history.cube, evidence), metric.sign);
    // The noise's share of the scores' spread, as far as there is a choice for it to sway.
    const luck = Math.min(1, this.model.noise) * (1 - 1 / Math.sqrt(settings.length));
    const scores = settings.reduce((sum, { complete }) => sum + complete, 0);
    this.caution = settings.length > 1 ? CAUTION[0] + CAUTION[1] * luck : 0;
    const isGuess = !settings.some((setting) => this.leastNoise(setting) > 0);
    this.reach =
      Z90 * Math.hypot(WIDENING[0] + WIDENING[1] * luck, isGuess ? FEW_SCORES / scores : 0);
    const values = settings.flatMap((setting) => valuesOf(history, setting, name));
    this.allEqual = values.every((value) => value === values[0]) ? values.length : 0;
  }

  /** `target` is the setting's estimate on the model's scale. */
  of(setting: Setting, target: number): Estimate {
    const { model, allEqual } = this;
    const mean = meanOf(this.history, setting, this.name);
    if (this.ifNoisy) {
      const [predicted] = this.ifNoisy.model.predict([setting.point]);
      const ends = this.ifNoisy.of(
        setting,
        predicted.mean - this.ifNoisy.caution * predicted.sd,
      ).interval;
      return { estimate: mean, interval: [Math.min(mean, ...ends), Math.max(mean, ...ends)], mean };
    }
    if (model.exact || allEqual > 0) {
      const reach = allEqual === 1 && !model.exact ? ONE_DRAW * Math.abs(mean) : 0;
      return { estimate: mean, interval: [finite(mean - reach), finite(mean + reach)], mean };
    }
    const [{ sd }] = model.predict([setting.point]);
    const fromJitter = (Z90 * this.leastNoise(setting)) / Math.sqrt(setting.complete);
    const reach = Math.hypot(this.reach * sd, fromJitter);
    const ends = [target - reach, target + reach].map((end) => model.toValue(end));
    return {
      estimate: model.toValue(target),
      interval: [Math.min(...ends), Math.max(...ends)],
      mean,
    };
  }

  /** The standard deviation of one run at a setting, in the metric's own units. */
  noiseAt(setting: Setting, target: number): number {
    const { model } = this;
    if (model.exact || this.allEqual > 0) return 0;
    const noise = Math.max(model.noise, this.leastNoise(setting));
    return Math.abs(model.toValue(target + noise) / 2 - model.toValue(target - noise) / 2);
  }

  /** What a setting's curve shows of the noise, on the model's scale. A few scores can hide it. */
  private leastNoise({ trials }: Setting): number {
    const { model, history } = this;
    const run = trials.find(({ state, curve }) => state === 'complete' && curve);
    if (!run) return 0;
    const [value, jitter] = [history.valueOf(run, this.name), jitterOf(run.curve!)];
    // The curve may be of something else.
    if (!(Math.abs(value - run.curve!.at(-1)!.score) <= jitter)) return 0;
    return (
      NOISE_PER_JITTER *
      (model.toTarget(value) - model.toTarget(finite(value - model.sign * jitter)))
    );
  }
}
