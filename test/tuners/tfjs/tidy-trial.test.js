import { setImmediate as pause } from 'node:timers/promises';
import * as tf from '@tensorflow/tfjs';
import { expect, test } from 'vitest';
import { tidyTrial } from '../../../tuners/tfjs/index.js';
import { classifier, countTensors } from './tiny.js';

async function loop(makeOptimizer) {
  const optimizer = makeOptimizer();
  const weights = tf.variable(tf.randomNormal([3]));
  for (let step = 0; step < 3; step++) {
    optimizer.minimize(() => tf.dropout(weights, 0.5).sub(1).square().sum());
    await pause();
  }
  return weights.sum().arraySync();
}

const adam = () => tf.train.adam(0.1);

test('the seed decides the result, and Math.random is put back', async () => {
  const { random } = Math;
  const run = (seed) => tidyTrial({ seed }, () => loop(adam));
  const first = await run(1);
  expect(await run(1)).toBe(first);
  expect(await run(2)).not.toBe(first);
  expect(Math.random).toBe(random);
});

test.each(['sgd', 'momentum', 'adam', 'adamax', 'adagrad', 'adadelta', 'rmsprop'])(
  'nothing is left of a loop with %s',
  async (name) => {
    const before = countTensors();
    await tidyTrial(1, () => loop(() => tf.train[name](0.1, 0.9)));
    expect(countTensors()).toBe(before);
  },
);

test('nothing is left of a step that throws', async () => {
  const before = countTensors();
  const step = () => {
    const weights = tf.variable(tf.ones([2]));
    adam().minimize(() => weights.square().matMul(weights));
  };
  await expect(tidyTrial(1, step)).rejects.toThrow();
  expect(countTensors()).toBe(before);
});

test('what is returned or kept survives', async () => {
  let kept;
  const { model } = await tidyTrial(1, () => {
    kept = tf.keep(tf.ones([1, 2]));
    return { model: classifier() };
  });
  expect(model.predict(kept).shape).toEqual([1, 2]);
});

test('code that runs meanwhile keeps its tensors, and takes no random numbers from the trial', async () => {
  const alone = await tidyTrial(1, () => loop(adam));
  const bystanders = [];
  let busy = true;
  const trials = Promise.all([1, 2].map((seed) => tidyTrial(seed, () => loop(adam))));
  void trials.finally(() => (busy = false));
  for (; busy; await pause()) bystanders.push(tf.randomNormal([1]));
  expect((await trials)[0]).toBe(alone);
  expect(bystanders.length).toBeGreaterThan(1);
  expect(bystanders.filter((tensor) => tensor.isDisposed)).toEqual([]);
});

test('a call without a seed is refused', async () => {
  await expect(tidyTrial({}, () => 1)).rejects.toThrow('the seed must be a whole number');
});
