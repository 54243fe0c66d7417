// The three ways in which a table's network is trained: as a trial, for the test, and to be saved.
import type { Tensor } from '@tensorflow/tfjs';
import type { Direction } from '../../src/search/types.js';
import type { AnyParams } from '../../src/space/types.js';
import { tf, trainModel } from '../tfjs/node.js';
import type { TrainSetup } from '../tfjs/types.js';
import type { Dataset } from './dataset.js';
import { buildNetwork, CosineDecay, runNetwork } from './network.js';
import { shuffle } from './parts.js';
import type { Plan } from './plan.js';
import { encode, type Input, inputCount } from './preprocessing.js';
import { encodeTargets, outputCount, rewardsBalance, score } from './scores.js';
import { classWeights } from './target.js';

export interface TrainingOptions {
  objectives?: Readonly<Record<string, Direction>>;
  /** The metrics to measure after each epoch. */
  measured: string[];
  signal?: AbortSignal;
}

/** Holds the training rows as tensors, until it is disposed. */
export class Training {
  /** How each trial is trained and scored. */
  readonly setup: TrainSetup;

  constructor(
    private readonly dataset: Dataset,
    private readonly plan: Plan,
    private readonly options: TrainingOptions,
  ) {
    const { inputs, output, train, validation, folds, scoreEpoch } = plan;
    const [x, y] = this.tensorsOf(train);
    const read = (tensor: Tensor | Tensor[]) => (tensor as Tensor).dataSync<'float32'>();
    this.setup = {
      ...this.recipe(inputs, train),
      x,
      y,
      ...(folds ? { folds } : { validationData: this.tensorsOf(validation) }),
      metric: (model, rows) =>
        score(output, read(model.predictOnBatch(rows.x)), read(rows.y), options.measured),
      objectives: options.objectives,
      // A recall moves in steps, so its best epoch is the first of many, or a lucky one.
      scoreEpoch: Object.keys(options.objectives ?? {}).some(rewardsBalance) ? 'last' : scoreEpoch,
    };
  }

  /** Trains a network afresh. Gives its outputs for the test rows, and the epoch that they are from. */
  async forTest(params: AnyParams, seed: number) {
    const { inputs, train, test, folds } = this.plan;
    const { x, y } = this.setup;
    const setup = folds
      ? { ...this.recipe(inputs, train), x, y, ...this.unjudged(inputs) }
      : this.setup;
    const { model, metrics } = await this.train(setup, params, seed);
    try {
      return {
        outputs: runNetwork(model, inputs, this.dataset.features, test),
        epoch: metrics.epoch,
      };
    } finally {
      model.dispose();
    }
  }

  /** Trains a network on every row. They are encoded batch by batch, so they need not fit at once. */
  async onAllRows(params: AnyParams, inputs: Input[], epochs: number) {
    const { rows } = this.dataset;
    const { batchSize, ...recipe } = this.recipe(inputs, rows);
    const size = batchSize(params);
    const tensorsOf = (part: number[]) => this.tensorsOf(part, inputs);
    let epoch = 0;
    const x = tf.data.generator(function* () {
      const order = shuffle(rows, epoch++);
      for (let start = 0; start < order.length; start += size) {
        const [xs, ys] = tensorsOf(order.slice(start, start + size));
        yield { xs, ys };
      }
    });
    return (await this.train({ ...recipe, x, epochs, ...this.unjudged(inputs) }, params, 0)).model;
  }

  dispose(): void {
    tf.dispose([this.setup.x, this.setup.y, this.setup.validationData] as Tensor[]);
  }

  private train(setup: TrainSetup, params: AnyParams, seed: number) {
    return trainModel(setup, { params, seed, signal: this.options.signal });
  }

  private recipe(inputs: Input[], rows: number[]) {
    const { output, epochs, batchSize } = this.plan;
    const { target } = this.dataset;
    const weigh = ({ balance }: AnyParams) =>
      balance && target.kind === 'category'
        ? { ...classWeights(target, rows, Number(balance)) }
        : undefined;
    return {
      build: (params: AnyParams) => buildNetwork(inputs, output, params),
      epochs: (params: AnyParams) => Number(params.epochs ?? epochs),
      batchSize: (params: AnyParams) => Number(params.batchSize ?? batchSize),
      callbacks: () => new CosineDecay(),
      classWeight: weigh as TrainSetup['classWeight'],
    };
  }

  /** `trainModel` wants rows to score on. Where the score is not used, one will do. */
  private unjudged(inputs: Input[]) {
    const { features, target } = this.dataset;
    const row = this.plan.train.slice(0, 1);
    const y = encodeTargets(this.plan.output, target.values, row);
    return { validationData: [[encode(inputs, features, row)], [y]] as const };
  }

  private tensorsOf(rows: number[], inputs = this.plan.inputs): [x: Tensor, y: Tensor] {
    const { output } = this.plan;
    const { features, target } = this.dataset;
    return [
      tf.tensor2d(encode(inputs, features, rows), [rows.length, inputCount(inputs)]),
      tf.tensor2d(encodeTargets(output, target.values, rows), [rows.length, outputCount(output)]),
    ];
  }
}
