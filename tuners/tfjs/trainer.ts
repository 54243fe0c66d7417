import type { Metrics } from '../../src/search/types.js';
import type { AnyParams } from '../../src/space/types.js';
import type { RunningTrial } from '../../src/study/types.js';
import { withModel } from './build.js';
import { measureCosts } from './costs.js';
import { type Fit, type Fold, type FoldData, TrainingData } from './data/training-data.js';
import { fingerprintsOf } from './fingerprints.js';
import { Divergence, fit } from './fit.js';
import { host } from './host.js';
import { sandboxed } from './isolation/sandbox.js';
import { fitOptionsFor } from './options.js';
import { Curve, mean } from './scoring/curve.js';
import { checkMetrics, meetsLimits, requiredMetrics, scoreName, signOf } from './scoring/goal.js';
import { bindScorer, type Scored } from './scoring/scorer.js';
import { Validation } from './scoring/validation.js';
import type { TrainSetup, TuneModelOptions } from './types.js';
import { readWeights, type Weights } from './weights.js';

/** A trial to train. Only a running one can be stopped. */
export type Job = { params: AnyParams; seed: number } & Partial<
  Pick<RunningTrial, 'report' | 'signal'>
>;

export interface Outcome extends Scored {
  /** Absent under cross-validation, where no fold's model has seen all the rows. */
  weights?: Weights;
}

/** A model that is built and ready to fit. */
interface Run extends Fit, FoldData {}

/** Turns params and a seed into metrics and weights. The same job gives the same outcome. */
export class Trainer {
  readonly #data: TrainingData;
  readonly #score: string;
  readonly #required: string[];

  constructor(
    readonly setup: TrainSetup & Pick<TuneModelOptions, 'limits' | 'earlyStopping' | 'signal'>,
  ) {
    this.#data = new TrainingData(setup);
    this.#score = scoreName(setup);
    this.#required = requiredMetrics(setup);
  }

  /**
   * Builds a model without training it, to find mistakes in the data and the metrics' names.
   * Resolves to short texts that change when the model or the data do.
   */
  check(job: Job): Promise<Record<string, string>> {
    return this.#prepare(job, 0, async (run) => {
      const fingerprints = { ...fingerprintsOf(run), ...this.#data.fingerprints() };
      if (run.model.layers.some(isSlowOnWasm)) host.hintAtNativeSpeed?.();
      // No time limit runs yet, and a stream may have no end.
      const glance = { ...run, fitOptions: { ...run.fitOptions, validationBatches: 1 } };
      const scoreModel = await bindScorer(this.setup, glance, run.validation);
      const { metrics: scored } = await scoreModel();
      checkMetrics(this.setup, run.model, Object.keys(scored));
      await new Validation(run, run.validation, this.#required).check(scored);
      return fingerprints;
    });
  }

  countParams({ params, seed }: Job): Promise<number> {
    return sandboxed(seed, () => withModel(this.setup, params, (model) => model.countParams()));
  }

  /** Resolves to undefined when the job's `report` has stopped it. */
  async train(job: Job): Promise<Outcome | undefined> {
    const { folds = 1 } = this.setup;
    const curve = new Curve(folds);
    const outcomes = [];
    for (let fold = 0; fold < folds; fold++) {
      const outcome = await this.#prepare(job, fold, (run) => this.#fitAndScore(run, job, curve));
      if (!outcome) return undefined;
      outcomes.push(outcome);
    }
    return folds === 1 ? outcomes[0] : overFolds(outcomes);
  }

  /**
   * The weights to hand to the user, for a job that ended with `outcome`. After cross-validation
   * they come from training on every row, for the folds' mean number of epochs.
   */
  async finalWeights(job: Job, { metrics, weights }: Outcome): Promise<Weights> {
    if (weights) return weights;
    return this.#prepare(job, 'all', async (run) => {
      const validation = new Validation(run, run.validation, this.#required);
      const onEpoch = (epoch: number) => Promise.resolve(epoch >= Math.round(metrics.epoch));
      await fit(run, run.train, { validate: () => validation.run(), onEpoch });
      return readWeights(run.model);
    });
  }

  #prepare<T>(
    { params, seed, signal }: Job,
    fold: Fold,
    use: (run: Run) => Promise<T>,
  ): Promise<T> {
    return sandboxed(fold === 'all' ? seed : seed + fold, () =>
      withModel(this.setup, params, async (model, loan) => {
        loan.claim();
        if (typeof this.setup.metric !== 'function') checkMetrics(this.setup, model);
        const fitOptions = fitOptionsFor(this.setup, params, seed);
        const given = { model, params, seed, fitOptions, signal };
        return use({ ...given, ...(await this.#data.open(fold, given)) });
      }),
    );
  }

  async #fitAndScore(run: Run, job: Job, curve: Curve): Promise<Outcome | undefined> {
    const { setup } = this;
    const { model, fitOptions } = run;
    const costs = await measureCosts(model, run.sample.xs, this.#required);
    const scoreModel = await bindScorer(setup, run, run.validation);
    const validation = new Validation(run, run.validation, this.#required);
    const keepsBest = setup.scoreEpoch === 'best' && !(this.#score in costs);
    // A model that is too large to be chosen must not set the bar for those that can be. Its last
    // report alone tells how many steps it took.
    const mayStop = setup.earlyStopping ?? Object.keys(setup.objectives ?? {}).length < 2;
    const reportsAll = !mayStop || (!(this.#score in costs) && meetsLimits(setup, costs));
    let counted: Outcome | undefined;
    let stopped = false;

    const onEpoch = async (epoch: number, logs: Metrics) => {
      if (!Number.isFinite(logs.val_loss)) {
        throw new Divergence(epoch, `the validation loss is ${logs.val_loss}`);
      }
      const { metrics: scored, info } = await scoreModel();
      checkMetrics(setup, model, Object.keys(scored));
      const metrics: Metrics = { ...logs, epoch, ...costs, ...scored };
      validation.checkDefined(metrics);
      const latest = metrics[this.#score];
      if (!keepsBest) counted = { metrics, info };
      else if (this.#improves(latest, counted))
        counted = await this.#outcome({ metrics, info }, run);

      // The user's own callback may have made this the last epoch.
      const { epochs } = fitOptions;
      const left = model.stopTraining ? 0 : epochs - epoch;
      const forecast = setup.folds ? counted!.metrics[this.#score] : latest;
      const { step, score, lastStep } = curve.add(forecast, { epochs, left });
      const { report } = job;
      if (!report || !Number.isFinite(score) || !(reportsAll || step === lastStep)) return false;
      return (stopped = await host.context.outside(() => report(step, score, { lastStep })));
    };
    await fit(run, run.train, { validate: () => validation.run(), onEpoch });

    if (stopped || !counted) return undefined;
    return this.#finite(keepsBest ? counted : await this.#outcome(counted, run));
  }

  async #outcome(scored: Scored, { model }: Run): Promise<Outcome> {
    return { ...scored, weights: this.setup.folds ? undefined : await readWeights(model) };
  }

  /** A NaN fails a trial, which a metric that nobody asked for should not do. */
  #finite({ metrics, ...rest }: Outcome): Outcome {
    const entries = Object.entries(metrics).filter(
      ([name, value]) => Number.isFinite(value) || this.#required.includes(name),
    );
    return { ...rest, metrics: Object.fromEntries(entries) };
  }

  #improves(score: number, best: Outcome | undefined): boolean {
    const record = best?.metrics[this.#score] ?? NaN;
    if (!Number.isFinite(record)) return true;
    return signOf(this.setup) * (score - record) < 0;
  }
}

function isSlowOnWasm(layer: { getClassName(): string }): boolean {
  return /Conv|Embedding/.test(layer.getClassName());
}

/** The mean of each metric, and each fold's value of anything else. */
function overFolds(folds: Outcome[]): Outcome {
  const [first] = folds;
  const names = Object.keys(first.metrics).filter((name) =>
    folds.every((fold) => name in fold.metrics),
  );
  const means = names.map((name) => [name, mean(folds.map((fold) => fold.metrics[name]))] as const);
  const lists = Object.keys(first.info ?? {}).map(
    (name) => [name, folds.map(({ info }) => info?.[name])] as const,
  );
  return { metrics: Object.fromEntries(means), info: Object.fromEntries(lists) };
}
