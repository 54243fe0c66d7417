import type { LayersModel, Tensor } from '@tensorflow/tfjs';
import { checkOneOf } from '../../src/input/checks.js';
import { InputError } from '../../src/input/errors.js';
import type { Metrics } from '../../src/search/types.js';
import type { AnyParams } from '../../src/space/types.js';
import type { OpenOptions } from '../../src/study/open.js';
import type { Tuner } from '../../src/study/tune.js';
import type { RunSetup, TuneResult } from '../../src/study/types.js';
import { chooseBackend } from '../tfjs/backend.js';
import { COSTS } from '../tfjs/costs.js';
import { tf } from '../tfjs/tf.js';
import { trainModel } from '../tfjs/train-model.js';
import { runModelTuning } from '../tfjs/tune-model.js';
import type { TrainSetup } from '../tfjs/types.js';
import { type Dataset, fingerprint } from './dataset.js';
import { buildNetwork, checkRanges, CosineDecay, runNetwork, SPACE, UNTUNED } from './network.js';
import type { Plan } from './plan.js';
import { encode, inputCount } from './preprocessing.js';
import { checkSaveFolder, saveTableModel } from './saved.js';
import { compare, encodeTargets, METRICS, outputCount, score, trivialOutputs } from './scores.js';

export type TableOptions = OpenOptions & RunSetup & { saveTo?: string };

/** Scores on the test rows. */
export interface TestScores {
  rows: number;
  tuned: Metrics;
  untuned: Metrics;
  /** Of always predicting the commonest class, or the mean. */
  baseline: Metrics;
  /** The tuned network's loss beside the untuned one's, at 90% confidence. */
  verdict: 'better' | 'worse' | 'unclear';
}

export interface TableResult extends TuneResult {
  /** Undefined when no trial has a score, or the run was interrupted. */
  test?: TestScores;
}

const EPOCHS = 30;

/** The final network of a very large file trains for fewer epochs: at most this many rows in all. */
const MAX_ROWS_SEEN = 3e6;

/** Tunes a network on a table, then scores it on the test rows and saves it. */
export class TableTuner {
  constructor(
    private readonly dataset: Dataset,
    private readonly plan: Plan,
  ) {}

  /** The options that flags may override. */
  get defaults() {
    const [[metric, direction]] = Object.entries(METRICS[this.plan.output.task]);
    return { space: SPACE, objectives: { [metric]: direction } };
  }

  /** What a stored study must have been made with, for its scores to be comparable. */
  get settings() {
    const { name, task } = this.plan.output;
    const metric = `${task} of ${name.toLowerCase()}`;
    return { metric, "the data's checksum": fingerprint(this.dataset) };
  }

  async run(
    { saveTo, ...options }: TableOptions,
    hooks: Pick<Tuner, 'onOpen' | 'onEnd' | 'defaultBudget'> = {},
  ): Promise<TableResult> {
    checkRanges(options.space);
    this.checkGoal(options);
    if (saveTo) checkSaveFolder(saveTo);
    await chooseBackend();
    const { model, ...result } = await this.withRows(this.plan.sample, options, (setup) =>
      runModelTuning({ ...options, ...setup }, { ...hooks, settings: this.settings }),
    );
    const chosen = result.best ?? result.front.at(0);
    if (!chosen || result.ended.reason === 'aborted') return result;

    const { seed } = result.trials[chosen.trialIds[0] - 1];
    const sawAllRows = this.plan.sample.length === this.plan.train.length;
    try {
      const tuned = model && sawAllRows ? model : await this.train(chosen.params, seed, options);
      const { inputs, output } = this.plan;
      const { missing } = this.dataset;
      if (saveTo) await saveTableModel(saveTo, tuned, { inputs, output, missing });
      return { ...result, test: this.test(tuned, await this.train(UNTUNED, 0, options)) };
    } catch (error) {
      if (!options.signal?.aborted) throw error;
      return { ...result, ended: { reason: 'aborted', message: 'Stopped before the test.' } };
    }
  }

  private checkGoal({ objectives = {}, limits }: TableOptions): void {
    const own = METRICS[this.plan.output.task];
    const known = [...Object.keys(own), ...Object.keys(COSTS)];
    for (const name of Object.keys({ ...objectives, ...limits })) {
      checkOneOf(`The metric of a ${this.plan.output.task}`, name, known);
      if (name in objectives && name in own && objectives[name] !== own[name]) {
        throw new InputError(
          `--${objectives[name]} ${name} would pick the worst network. Use --${own[name]}.`,
        );
      }
    }
  }

  /** One network, trained to the end on all the training rows. */
  private async train(params: AnyParams, seed: number, options: TableOptions) {
    const { train } = this.plan;
    const trained = await this.withRows(train, options, (setup) => {
      // `trainModel` takes no signal, and a callback that throws ends it just as well.
      const callbacks = () => [
        new CosineDecay(),
        { onBatchEnd: () => options.signal?.throwIfAborted() },
      ];
      return trainModel({ ...setup, callbacks }, { params, seed });
    });
    return trained.model;
  }

  private test(...models: [tuned: LayersModel, untuned: LayersModel]): TestScores {
    const { inputs, output, test, train } = this.plan;
    const { features, target } = this.dataset;
    const actual = encodeTargets(output, target.values, test);
    const [tuned, untuned] = models.map((model) => runNetwork(model, inputs, features, test));
    const trivial = trivialOutputs(
      output,
      encodeTargets(output, target.values, train),
      test.length,
    );
    for (const model of models) model.dispose();
    return {
      rows: test.length,
      tuned: score(output, tuned, actual),
      untuned: score(output, untuned, actual),
      baseline: score(output, trivial, actual),
      verdict: compare(output, [tuned, untuned], actual),
    };
  }

  /** Lends `use` the options that train on these rows. */
  private async withRows<T>(
    rows: number[],
    { objectives }: TableOptions,
    use: (setup: TrainSetup) => Promise<T>,
  ): Promise<T> {
    const { inputs, output, folds, batchSize } = this.plan;
    const [x, y] = this.tensorsOf(rows);
    const validationData = folds ? undefined : this.tensorsOf(this.plan.validation);
    const epochs = Math.max(2, Math.min(EPOCHS, Math.round(MAX_ROWS_SEEN / rows.length)));
    try {
      return await use({
        build: (params) => buildNetwork(inputs, output, params),
        x,
        y,
        ...(folds ? { folds } : { validationData }),
        epochs: (params) => Number(params.epochs ?? epochs),
        batchSize: (params) => Number(params.batchSize ?? batchSize),
        callbacks: () => new CosineDecay(),
        metric(model, validation) {
          const predicted = model.predictOnBatch(validation.x) as Tensor;
          return score(
            output,
            predicted.dataSync<'float32'>(),
            (validation.y as Tensor).dataSync<'float32'>(),
          );
        },
        objectives,
        // A small fold's best epoch is mostly luck, and does not carry over to the final network.
        scoreEpoch: folds ? 'last' : 'best',
      });
    } finally {
      tf.dispose([x, y, ...(validationData ?? [])]);
    }
  }

  private tensorsOf(rows: number[]): [x: Tensor, y: Tensor] {
    const { inputs, output } = this.plan;
    const { features, target } = this.dataset;
    return [
      tf.tensor2d(encode(inputs, features, rows), [rows.length, inputCount(inputs)]),
      tf.tensor2d(encodeTargets(output, target.values, rows), [rows.length, outputCount(output)]),
    ];
  }
}
