// One call of `fit`, watched for divergence and validated after each epoch.
import type { CustomCallback, LayersModel, Tensor } from '@tensorflow/tfjs';
import type { Metrics } from '../../src/search/types.js';
import { BadSetting } from '../../src/study/run/errors.js';
import type { FoldData } from './data.js';
import { isDataset } from './datasets.js';
import { loggedNames } from './goal.js';
import type { FitOptions } from './options.js';
import { tf } from './host.js';
import type { FitCallback } from './types.js';
import { hasDiverged } from './weights.js';

/** A check reads every weight, which is too much work to repeat after each batch. */
const BATCHES_PER_WEIGHT_CHECK = 8;

/** Training ran off to NaN or infinity: a fault of the setting, not of the user's code. */
export class Divergence extends BadSetting {
  constructor(epoch: number, sign: string) {
    super(`Training diverged in epoch ${epoch}: ${sign}.`);
  }
}

export interface Watcher {
  signal?: AbortSignal;
  /** Gets each epoch's logs, counting from 1. Resolves to true to end the fit there. */
  onEpoch(epoch: number, logs: Metrics): Promise<boolean>;
}

export async function fit(
  model: LayersModel,
  { train, validation }: FoldData,
  options: FitOptions,
  watcher: Watcher,
): Promise<void> {
  const guard = guardOf(model, watcher.signal, () => evaluate(model, validation, options));
  const report = new tf.CustomCallback({
    async onEpochEnd(epoch, logs) {
      if (await watcher.onEpoch(epoch + 1, { ...logs })) model.stopTraining = true;
    },
  });
  const callbacks = [guard, ...asInstances(options.callbacks), report];
  const { epochs, batchSize, classWeight, shuffle, batchesPerEpoch, verbose } = options;
  const shared = { epochs, classWeight, callbacks, verbose };
  try {
    if (isDataset(train)) await model.fitDataset(train, { ...shared, batchesPerEpoch });
    else await model.fit(train.xs, train.ys, { ...shared, batchSize, shuffle });
  } finally {
    guard.disposeLogs();
  }
}

/** `fit` takes one kind. Instances go first, as plain callbacks turn the logs' tensors to numbers. */
function asInstances(callbacks: FitCallback[]): CustomCallback[] {
  const plain = callbacks.filter((callback) => !('setParams' in callback));
  const instances = callbacks.filter((callback) => 'setParams' in callback) as CustomCallback[];
  return [...instances, ...plain.map((callback) => new tf.CustomCallback(callback))];
}

/**
 * Validates here, not in `fit`, which skips an epoch that a callback cut short and, for a model
 * with several outputs, logs the results under the wrong names.
 */
async function evaluate(
  model: LayersModel,
  validation: FoldData['validation'],
  { batchSize, validationBatches }: FitOptions,
): Promise<Record<string, Tensor>> {
  const results = [
    isDataset(validation)
      ? await model.evaluateDataset(validation as never, { batches: validationBatches })
      : model.evaluate(validation.xs, validation.ys, { batchSize }),
  ].flat();
  // The results begin with a running total of the loss after each output. Only the last is wanted.
  const names = loggedNames(model);
  tf.dispose(results.splice(0, results.length - names.length));
  return Object.fromEntries(names.map((name, index) => [`val_${name}`, results[index]]));
}

/** Runs ahead of the user's callbacks. It throws as soon as training diverges or is aborted. */
function guardOf(
  model: LayersModel,
  signal: AbortSignal | undefined,
  validate: () => Promise<Record<string, Tensor>>,
) {
  let [epoch, latest] = [0, {}];
  // The loss is not enough: wasm clips NaN to a number, so a cross-entropy stays finite.
  const checkWeights = () => {
    if (hasDiverged(model)) throw new Divergence(epoch, 'the weights are no longer finite');
  };
  return Object.assign(new tf.CustomCallback({ onEpochBegin: (at) => void (epoch = at + 1) }), {
    async onBatchEnd(batch: number, logs: { loss: Tensor }) {
      latest = logs;
      signal?.throwIfAborted();
      const [loss] = await logs.loss.data();
      if (!Number.isFinite(loss)) throw new Divergence(epoch, `the loss is ${loss}`);
      if (batch % BATCHES_PER_WEIGHT_CHECK === 1) checkWeights();
    },
    async onEpochEnd(_epoch: number, logs: object) {
      latest = logs;
      checkWeights();
      Object.assign(logs, await validate());
    },
    /** tfjs leaves the logs' tensors behind when a callback throws. */
    disposeLogs: () => tf.dispose(Object.values<Tensor>(latest)),
  });
}
