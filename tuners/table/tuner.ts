import type { LayersModel, Tensor } from '@tensorflow/tfjs';
import { checkOneOf } from '../../src/input/checks.js';
import { InputError } from '../../src/input/errors.js';
import type { Metrics } from '../../src/search/types.js';
import type { AnyParams } from '../../src/space/types.js';
import type { OpenOptions } from '../../src/study/opening.js';
import type { Tuner } from '../../src/study/run/tuning.js';
import type { RunSetup, TuneResult } from '../../src/study/types.js';
import { chooseBackend, runModelTuning, tf, trainModel } from '../tfjs/node.js';
import { COSTS } from '../tfjs/costs.js';
import type { TrainSetup } from '../tfjs/types.js';
import { type Dataset, fingerprint } from './dataset.js';
import {
  buildNetwork,
  checkRanges,
  CosineDecay,
  firstTrials,
  runNetwork,
  SPACE,
  UNTUNED,
} from './network.js';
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

/** With fewer epochs, a trial may be stopped after the first: each is long enough to judge by. */
const FEW_EPOCHS = 15;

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

  async run({ saveTo, ...options }: TableOptions, hooks: Tuner = {}): Promise<TableResult> {
    checkRanges(options.space);
    this.checkGoal(options);
    if (saveTo) checkSaveFolder(saveTo);
    const { earlyStopping = Object.keys(options.objectives ?? {}).length === 1 } = options;
    if (earlyStopping === true && this.plan.epochs < FEW_EPOCHS)
      options.earlyStopping = { grace: 1 };

    await chooseBackend();
    const setup = this.setupFor(options);
    try {
      const tryFirst = firstTrials(options.space);
      const tuner = { ...hooks, settings: this.settings };
      const { model, ...result } = await runModelTuning({ ...options, ...setup, tryFirst }, tuner);
      return await this.finish(result, model, setup, { ...options, saveTo });
    } finally {
      tf.dispose([setup.x, setup.y, setup.validationData] as Tensor[]);
    }
  }

  /** Saves and tests the recommended network or, among several objectives, the front's first. */
  private async finish(
    result: TuneResult,
    model: LayersModel | undefined,
    setup: TrainSetup,
    { saveTo, signal }: TableOptions,
  ): Promise<TableResult> {
    // `trainModel` takes no signal, and a callback that throws ends it just as well.
    const callbacks = () => [new CosineDecay(), { onBatchEnd: () => signal?.throwIfAborted() }];
    const train = async (trial: { params: AnyParams; seed?: number }) =>
      (await trainModel({ ...setup, callbacks }, trial)).model;
    const chosen = result.best ?? result.front.at(0);
    let untuned: LayersModel | undefined;
    try {
      if (!chosen || result.ended.reason === 'aborted') return result;
      model ??= await train(result.trials[chosen.trialIds[0] - 1]);
      const { inputs, output } = this.plan;
      const { missing } = this.dataset;
      if (saveTo) await saveTableModel(saveTo, model, { inputs, output, missing });
      untuned = await train({ params: UNTUNED });
      return { ...result, test: this.test(model, untuned) };
    } catch (error) {
      if (!signal?.aborted) throw error;
      return { ...result, ended: { reason: 'aborted', message: 'Stopped before the test.' } };
    } finally {
      model?.dispose();
      untuned?.dispose();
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
    return {
      rows: test.length,
      tuned: score(output, tuned, actual),
      untuned: score(output, untuned, actual),
      baseline: score(output, trivial, actual),
      verdict: compare(output, [tuned, untuned], actual),
    };
  }

  /** The caller disposes of its tensors. */
  private setupFor({ objectives }: TableOptions): TrainSetup {
    const { inputs, output, train, validation, folds, epochs, batchSize } = this.plan;
    const [x, y] = this.tensorsOf(train);
    const read = (tensor: Tensor | Tensor[]) => (tensor as Tensor).dataSync<'float32'>();
    return {
      build: (params) => buildNetwork(inputs, output, params),
      x,
      y,
      ...(folds ? { folds } : { validationData: this.tensorsOf(validation) }),
      epochs: (params) => Number(params.epochs ?? epochs),
      batchSize: (params) => Number(params.batchSize ?? batchSize),
      callbacks: () => new CosineDecay(),
      metric: (model, rows) => score(output, read(model.predictOnBatch(rows.x)), read(rows.y)),
      objectives,
      // A small fold's best epoch is mostly luck, and does not carry over to the final network.
      scoreEpoch: folds ? 'last' : 'best',
    };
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
