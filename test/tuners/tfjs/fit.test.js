import * as tf from '@tensorflow/tfjs';
import { expect, test } from 'vitest';
import { trainModel, tuneModel } from '../../../tuners/tfjs/index.js';
import { options, setup } from './tiny.js';

async function batchSizes(change, params) {
  const sizes = [];
  const callbacks = { onBatchEnd: (_, { size }) => sizes.push(size) };
  await trainModel({ ...setup, callbacks, ...change }, { params });
  return sizes;
}

test('fit options may depend on the params', async () => {
  const change = { epochs: ({ n }) => n, batchSize: ({ n }) => 10 * n };
  expect(await batchSizes(change, { n: 2 })).toEqual([20, 12, 20, 12]);
});

test('parameters named epochs and batchSize apply by themselves', async () => {
  expect(await batchSizes({ epochs: undefined }, { epochs: 1, batchSize: 30 })).toEqual([30, 2]);
});

test('class weights reach the fit', async () => {
  const predictedShare = async (weight) => {
    const metric = (model, { x }) => model.predict(x).mean(0).arraySync()[1];
    const classWeight = (params) => ({ 0: 1, 1: params.weight });
    return (await trainModel({ ...setup, epochs: 5, metric, classWeight }, { params: { weight } }))
      .score;
  };
  expect(await predictedShare(50)).toBeGreaterThan(await predictedShare(0.02));
});

test('callbacks of both kinds mix, and each gets the logs it is used to', async () => {
  const seen = { plain: [], instance: [] };
  class Recorder extends tf.Callback {
    async onEpochEnd(_, logs) {
      seen.instance.push((await logs.val_loss.data())[0]);
    }
  }
  const callbacks = [{ onEpochEnd: (_, logs) => seen.plain.push(logs.val_loss) }, new Recorder()];
  const { trials } = await tuneModel({ ...options, budget: 1, callbacks });
  const curve = trials[0].curve.map(({ score }) => score);
  expect(seen).toEqual({ plain: curve, instance: curve });
});

test("a trial that the user's callback ends is complete", async () => {
  const callbacks = tf.callbacks.earlyStopping({ minDelta: 100, patience: 2 });
  const { trials } = await tuneModel({
    ...options,
    budget: 8,
    epochs: 50,
    callbacks,
    earlyStopping: { grace: 3 },
  });
  expect(trials.map(({ state, metrics }) => [state, metrics?.epoch])).toEqual(
    Array(8).fill(['complete', 3]),
  );
});

test('an epoch that a callback cuts short is still validated', async () => {
  class Quitter extends tf.Callback {
    async onBatchEnd() {
      this.model.stopTraining = true;
    }
  }
  const change = { batchSize: 4, callbacks: new Quitter() };
  const { metrics } = await trainModel({ ...setup, ...change }, { params: {} });
  expect(metrics.epoch).toBe(1);
  expect(metrics.val_loss).toBeGreaterThan(0);
});

test('a callback that freezes a layer does not muddle the weights', async () => {
  class Freezer extends tf.Callback {
    async onEpochEnd() {
      this.model.layers[1].trainable = false;
    }
  }
  const change = { callbacks: new Freezer(), validationData: [setup.x, setup.y] };
  const { model, score } = await trainModel({ ...setup, ...change }, { params: {} });
  const [loss] = model.evaluate(tf.tensor(setup.x), tf.tensor(setup.y));
  expect(loss.arraySync()).toBeCloseTo(score, 6);
});
