// One call of `fit`, watched for divergence and validated after each epoch.
import type { CustomCallback, CustomCallbackArgs, Tensor } from '@tensorflow/tfjs';
import type { Metrics } from '../../src/search/types.js';
import { BadSetting } from '../../src/study/run/errors.js';
import { isDataset } from './data/datasets.js';
import type { Fit, FoldData } from './data/training-data.js';
import { tf } from './host.js';
import { pause, readValues } from './isolation/sandbox.js';
import { TrainingScores } from './scoring/training-scores.js';
import type { FitCallback } from './types.js';
import { sumOfWeights } from './weights.js';

/** A check reads every weight and waits for the GPU, which is too much to repeat after each batch. */
const BATCHES_PER_CHECK = 8;

/** Training ran off to NaN or infinity: a fault of the setting, not of the user's code. */
export class Divergence extends BadSetting {
  constructor(epoch: number, sign: string) {
    super(`Training diverged in epoch ${epoch}: ${sign}.`);
  }
}

export interface Watcher {
  /** Stands in for `fit`'s own validation, which also skips an epoch that a callback cut short. */
  validate(): Promise<Metrics>;
  /** Gets each epoch's logs, counting from 1. Resolves to true to end the fit there. */
  onEpoch(epoch: number, logs: Metrics): Promise<boolean>;
}

export async function fit(run: Fit, train: FoldData['train'], watcher: Watcher): Promise<void> {
  const { model, fitOptions } = run;
  const guard = guardOf(run, watcher);
  const report = asInstance({
    async onEpochEnd(epoch, logs) {
      if (await watcher.onEpoch(epoch + 1, { ...logs })) model.stopTraining = true;
    },
  });
  const callbacks = [guard, ...asInstances(fitOptions.callbacks), report];
  const { epochs, batchSize, classWeight, shuffle, batchesPerEpoch, verbose } = fitOptions;
  const shared = { epochs, classWeight, callbacks, verbose };
  try {
    if (isDataset(train)) await model.fitDataset(train, { ...shared, batchesPerEpoch });
    else await model.fit(train.xs, train.ys, { ...shared, batchSize, shuffle });
  } finally {
    guard.dispose();
  }
}

/** `fit` takes one kind. Instances go first, as plain callbacks turn the logs' tensors to numbers. */
function asInstances(callbacks: FitCallback[]): CustomCallback[] {
  const plain = callbacks.filter((callback) => !('setParams' in callback)) as CustomCallbackArgs[];
  const instances = callbacks.filter((callback) => 'setParams' in callback) as CustomCallback[];
  return [...instances, ...plain.map(asInstance)];
}

/** tfjs would wait for an animation frame, which a hidden tab never gets. The guard pauses instead. */
function asInstance(callback: CustomCallbackArgs): CustomCallback {
  const nextFrameFunc = callback.nextFrameFunc ?? (() => {});
  return Object.assign(new tf.CustomCallback(callback), { nextFrameFunc });
}

type TensorLogs = Record<string, Tensor | number>;

/** Runs ahead of the user's callbacks. It throws soon after training diverges or is aborted. */
function guardOf({ model, fitOptions, signal }: Fit, watcher: Watcher) {
  let [epoch, latest] = [0, [] as Tensor[]];
  const training = new TrainingScores(model);
  const hold = (logs: TensorLogs) =>
    (latest = Object.values(logs).filter((value) => typeof value !== 'number'));
  // Logs that were read here are at hand when the user's callbacks want them.
  const watchesBatches = fitOptions.callbacks.some((callback) => 'onBatchEnd' in callback);

  async function check(logs: TensorLogs) {
    // The loss is not enough: wasm clips NaN to a number, so a cross-entropy stays finite.
    const sum = sumOfWeights(model);
    const [[loss], [weights]] = await readValues([logs.loss as Tensor, sum, ...latest]);
    sum.dispose();
    if (!Number.isFinite(loss)) throw new Divergence(epoch, `the loss is ${loss}`);
    if (!Number.isFinite(weights)) throw new Divergence(epoch, 'the weights are no longer finite');
    await training.read();
  }

  return Object.assign(asInstance({ onEpochBegin: (at) => void (epoch = at + 1) }), {
    async onBatchEnd(batch: number, logs: TensorLogs) {
      hold(logs);
      await pause(signal);
      if (batch % BATCHES_PER_CHECK === 1) await check(logs);
      else if (watchesBatches) await readValues(latest);
    },
    async onEpochEnd(_epoch: number, logs: TensorLogs) {
      hold(logs);
      // A dataset that has run out leaves an epoch without a batch.
      if ('loss' in logs) await check(logs);
      const scores = { ...training.endEpoch(), ...(await watcher.validate()) };
      for (const [name, score] of Object.entries(scores)) {
        tf.dispose(logs[name]);
        logs[name] = tf.scalar(score);
      }
    },
    /** tfjs leaves the logs' tensors behind when a callback throws. */
    dispose() {
      tf.dispose(latest);
      training.dispose();
    },
  });
}
