import type {
  Callback,
  ClassWeight,
  ClassWeightMap,
  CustomCallbackArgs,
  data,
  LayersModel,
  Tensor,
  TensorContainer,
} from '@tensorflow/tfjs';
import type { Direction, Metrics } from '../../src/search/types.js';
import type { AnyParams, AnySpace, Params, Space } from '../../src/space/types.js';
import type { RunSetup, StudySetup, TuneResult } from '../../src/study/types.js';

/** `'tensorflow'` is tfjs-node's, and `'webgl'` and `'webgpu'` are a browser's. */
export const BACKENDS = ['tensorflow', 'wasm', 'cpu', 'webgl', 'webgpu'] as const;
export type Backend = (typeof BACKENDS)[number];

/** Numbers with one entry per row: a tensor, or plain or typed arrays nested to any depth. */
export type Rows = Tensor | ArrayLike<number | boolean> | readonly Rows[];

/** Rows for each of a model's inputs or outputs: in their order, or by name. */
export type ModelData = Rows | Readonly<Record<string, Rows>>;

/** Yields `{ xs, ys }`, either in batches or one row at a time. */
export type Dataset = data.Dataset<TensorContainer>;

/** A value, or a function that works it out for each trial. */
export type PerTrial<T, P> = T | ((params: P, trial: { seed: number }) => T);

/**
 * Anything that `fit` takes as a callback. An instance is known by two of its methods alone, as with
 * a second `onEpochEnd` in the union TypeScript would not type an inline one's arguments.
 */
export type FitCallback = CustomCallbackArgs | Pick<Callback, 'setParams' | 'setModel'>;

/** What a scoring function is given beside the model. */
export interface Validation<P = AnyParams> {
  params: P;
  /** The validation inputs, as `model.predict` takes them. */
  x: Tensor | Tensor[];
  /** The validation targets. */
  y: Tensor | Tensor[];
}

type Score = number | Tensor | Readonly<Record<string, unknown>>;

/**
 * Scores a model, after each epoch. Of an object that it returns, the numbers and scalars are
 * metrics, and the rest is the trial's `info`. Tensors that it makes are disposed for it.
 */
export type Scorer<P = AnyParams> = (
  model: LayersModel,
  validation: Validation<P>,
) => Score | Promise<Score>;

/** Options of `model.fit`. Each may be a function of the trial's `params`. */
export interface FitSetup<P = AnyParams> {
  /** Default: the parameter named `epochs`, if the space has one, or else 20. */
  epochs?: PerTrial<number, P>;
  /** Default: the parameter named `batchSize`, if the space has one, or else 32. */
  batchSize?: PerTrial<number, P>;
  /** Plain objects and `tf.Callback` instances, which may be mixed. */
  callbacks?: PerTrial<FitCallback | readonly FitCallback[], P>;
  classWeight?: PerTrial<ClassWeight | ClassWeight[] | ClassWeightMap, P>;
  /** Whether rows are shuffled before each epoch. Default true. A dataset is read as it comes. */
  shuffle?: PerTrial<boolean, P>;
  /** Above 0, tfjs-node draws its progress bars. Default 0. */
  verbose?: PerTrial<0 | 1 | 2, P>;
  /** Where an epoch ends, for a dataset that never does. */
  batchesPerEpoch?: PerTrial<number, P>;
  /** How many batches to read from a validation dataset that never ends. */
  validationBatches?: PerTrial<number, P>;
}

/** How one model is trained and scored. */
export interface TrainSetup<P = AnyParams> extends FitSetup<P> {
  /** Makes and compiles a new model. */
  build: (params: P) => LayersModel | Promise<LayersModel>;
  /** The inputs, or a dataset of inputs and targets. To be split, a dataset is read into memory. */
  x: ModelData | PerTrial<Dataset, P>;
  /** The targets, unless `x` is a dataset. */
  y?: ModelData;
  /** Rows to score on. Without them or `folds`, a `validationSplit` is held out. */
  validationData?: readonly [x: ModelData, y: ModelData] | PerTrial<Dataset, P>;
  /** The share of rows to hold out: shuffled, and stratified for classes. Default 0.2. */
  validationSplit?: number;
  /** Cross-validates with this many folds, stratified for classes, and averages the scores. */
  folds?: number;
  /** Decides which rows are held out. All trials share one split. Default 0. */
  splitSeed?: number;
  /**
   * A name that `fit` logs, such as `'val_acc'`; `'val_f1'`, `'val_auc'`, `'val_balanced_acc'`,
   * `'val_precision'`, `'val_recall'` or `'val_r2Score'`; or a scoring function. Default `'val_loss'`.
   */
  metric?: string | Scorer<P>;
  /** Needed only when it does not follow from the metric's name. */
  direction?: Direction;
  /**
   * In place of one metric, several to trade off, as in `{ val_acc: 'maximize', bytes: 'minimize' }`.
   * Beside what `fit` logs there are `parameters`, `bytes` (the saved size) and `predictMs`.
   */
  objectives?: Readonly<Record<string, Direction>>;
  /** Which epoch gives a trial its score and its model's weights. Default `'last'`. */
  scoreEpoch?: 'last' | 'best';
  /** Default: the one you have set, or else the fastest that loads. */
  backend?: Backend;
}

export interface TuneModelOptions<S extends AnySpace = Space>
  extends StudySetup<S>, RunSetup<Params<S>>, TrainSetup<Params<S>> {
  /** Where to save the recommended model: a folder, or in a page `'indexeddb://NAME'` or `'downloads://NAME'`. */
  saveTo?: string | URL;
  /** Whether to show each trial on standard error. Default: on a terminal, without `onTrial`. */
  progress?: boolean;
}

export interface TuneModelResult<P = AnyParams> extends TuneResult<P> {
  /**
   * The trained model of `best`, yours to dispose. Undefined when `best` is, and when it had to
   * be trained again but that diverged or the run was aborted.
   */
  model: LayersModel | undefined;
}

export interface TrainedModel {
  /** Yours to dispose. */
  model: LayersModel;
  score: number;
  metrics: Metrics;
}
