import type { LayersModel } from '@tensorflow/tfjs';
import type { Metrics, SearchSetup } from '../../src/search/types.js';
import type { AnyParams } from '../../src/space/types.js';
import type { RunningTrial } from '../../src/study/types.js';
import { withModel } from './build.js';
import { measureCosts } from './costs.js';
import { type Fit, type Fold, type FoldData, TrainingData } from './data.js';
import { Divergence, fit } from './fit.js';
import {
  checkMetrics,
  logKeys,
  meetsLimits,
  objectivesOf,
  requiredMetrics,
  scoreName,
} from './goal.js';
import { host } from './host.js';
import { fitOptionsFor } from './options.js';
import { outsideSandbox, sandboxed } from './sandbox.js';
import { bindScorer } from './scorer.js';
import type { TrainSetup } from './types.js';
import { readWeights, type Weights } from './weights.js';

/** A trial to train. Only a running one can be stopped. */
export type Job = { params: AnyParams; seed: number } & Partial<
  Pick<RunningTrial, 'report' | 'signal'>
>;

export interface Outcome {
  metrics: Metrics;
  /** Absent under cross-validation, where no fold's model has seen all the rows. */
  weights?: Weights;
}

/** A model that is built and ready to fit. */
interface Run extends Fit {
  job: Job;
  data: FoldData;
}

/** Turns params and a seed into metrics and weights. The same job gives the same outcome. */
export class Trainer {
  readonly #data: TrainingData;
  readonly #score: string;
  readonly #required: string[];

  constructor(private readonly setup: TrainSetup & Pick<SearchSetup, 'limits'>) {
    this.#data = new TrainingData(setup);
    this.#score = scoreName(setup);
    this.#required = requiredMetrics(setup);
  }

  /** Builds a model without training it, to find mistakes in the data and the metrics' names. */
  check(job: Job): Promise<void> {
    return this.#prepare(job, 0, async (run) => {
      if (run.model.layers.some(isSlowOnWasm)) host.hintAtNativeSpeed?.();
      const scoreModel = await bindScorer(this.setup, run, run.data);
      checkMetrics(this.setup, [...logKeys(run.model), ...Object.keys(await scoreModel())]);
    });
  }

  /** Resolves to undefined when the job's `report` has stopped it. */
  async train(job: Job): Promise<Outcome | undefined> {
    const { folds = 1 } = this.setup;
    const outcomes = [];
    for (let fold = 0; fold < folds; fold++) {
      // Trials are compared on the first fold, so a poor one is stopped before the others begin.
      const part = fold === 0 ? job : { ...job, report: undefined };
      const outcome = await this.#prepare(part, fold, (run) => this.#fitAndScore(run));
      if (!outcome) return undefined;
      outcomes.push(outcome);
    }
    return folds === 1 ? outcomes[0] : { metrics: average(outcomes.map(({ metrics }) => metrics)) };
  }

  /**
   * The weights to hand to the user, for a job that ended with `metrics`. After cross-validation
   * they come from training on every row, for the folds' mean number of epochs.
   */
  async finalWeights(job: Job, metrics?: Readonly<Metrics>): Promise<Weights> {
    if (!this.setup.folds) return (await this.train(job))!.weights!;
    const epochs = Math.round(metrics?.epoch ?? Infinity);
    return this.#prepare(job, 'all', async ({ model, data, fitOptions }) => {
      const onEpoch = (epoch: number) => Promise.resolve(epoch >= epochs);
      await fit(model, data, fitOptions, { signal: job.signal, onEpoch });
      return readWeights(model);
    });
  }

  #prepare<T>(job: Job, fold: Fold, use: (run: Run) => Promise<T>): Promise<T> {
    const { params, seed } = job;
    return sandboxed(fold === 'all' ? seed : seed + fold, () =>
      withModel(this.setup, params, async (model) => {
        if (typeof this.setup.metric !== 'function') checkMetrics(this.setup, logKeys(model));
        const fitOptions = fitOptionsFor(this.setup, params, seed);
        const data = await this.#data.open(fold, { model, params, seed, fitOptions });
        return use({ job, params, seed, model, data, fitOptions });
      }),
    );
  }

  async #fitAndScore(run: Run): Promise<Outcome | undefined> {
    const { job, model, data, fitOptions } = run;
    const costs = await measureCosts(model, data.sample.xs, this.#required);
    const scoreModel = await bindScorer(this.setup, run, data);
    // A model that is too large to be chosen must not set the bar for those that can be.
    const report = this.#score in costs || !meetsLimits(this.setup, costs) ? undefined : job.report;
    const keepsBest = this.setup.scoreEpoch === 'best' && !(this.#score in costs);
    let counted: Outcome | undefined;
    let stopped = false;

    const onEpoch = async (epoch: number, logs: Metrics) => {
      if (!Number.isFinite(logs.val_loss)) {
        throw new Divergence(epoch, `the validation loss is ${logs.val_loss}`);
      }
      const metrics = { ...logs, epoch, ...costs, ...(await scoreModel()) } as Metrics;
      const score = metrics[this.#score];
      if (!keepsBest) counted = { metrics };
      else if (this.#improves(score, counted)) counted = await this.#outcome(metrics, model);
      if (!report || !Number.isFinite(score)) return false;
      // The user's own callback may have made this the last epoch.
      const options = { lastStep: model.stopTraining ? epoch : fitOptions.epochs };
      return (stopped = await outsideSandbox(() => report(epoch, score, options)));
    };
    await fit(model, data, fitOptions, { signal: job.signal, onEpoch });

    if (stopped || !counted) return undefined;
    return this.#finite(keepsBest ? counted : await this.#outcome(counted.metrics, model));
  }

  async #outcome(metrics: Metrics, model: LayersModel): Promise<Outcome> {
    return { metrics, weights: this.setup.folds ? undefined : await readWeights(model) };
  }

  /** A NaN fails a trial, which a metric that nobody asked for should not do. */
  #finite({ metrics, weights }: Outcome): Outcome {
    checkMetrics(this.setup, Object.keys(metrics));
    const entries = Object.entries(metrics).filter(
      ([name, value]) => Number.isFinite(value) || this.#required.includes(name),
    );
    return { metrics: Object.fromEntries(entries), weights };
  }

  #improves(score: number, best: Outcome | undefined): boolean {
    const record = best?.metrics[this.#score] ?? NaN;
    if (!Number.isFinite(record)) return true;
    return objectivesOf(this.setup)[this.#score] === 'minimize' ? score < record : score > record;
  }
}

function isSlowOnWasm(layer: { getClassName(): string }): boolean {
  return /Conv|Embedding/.test(layer.getClassName());
}

function average(folds: Metrics[]): Metrics {
  const names = Object.keys(folds[0]).filter((name) => folds.every((fold) => name in fold));
  const mean = (name: string) => folds.reduce((sum, fold) => sum + fold[name], 0) / folds.length;
  return Object.fromEntries(names.map((name) => [name, mean(name)]));
}
