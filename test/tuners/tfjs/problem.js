// A problem that trains in milliseconds.
import * as tf from '@tensorflow/tfjs';

/** Forty points, of which the ten with the largest first coordinate are in class 1. */
export const x = Array.from({ length: 40 }, (_, row) => [row / 20 - 1.5, Math.sin(row)]);
export const labels = x.map((_, row) => Number(row >= 30));
export const y = labels.map((label) => [1 - label, label]);

export function classifier({ rate = 0.1, units = 4, optimizer = tf.train.adam(rate) } = {}) {
  const model = tf.sequential({
    layers: [
      tf.layers.dense({ inputShape: [2], units, activation: 'relu' }),
      tf.layers.dropout({ rate: 0.1 }),
      tf.layers.dense({ units: 2, activation: 'softmax' }),
    ],
  });
  model.compile({ optimizer, loss: 'categoricalCrossentropy', metrics: ['accuracy'] });
  return model;
}

/** The same network, for `labels` in place of `y`. */
export function sparse() {
  const model = classifier();
  model.compile({ optimizer: 'adam', loss: 'sparseCategoricalCrossentropy' });
  return model;
}

export const setup = { build: classifier, x, y, epochs: 2 };

export const options = {
  ...setup,
  space: { rate: { type: 'float', low: 1e-3, high: 1, log: true } },
  budget: 3,
  seed: 1,
  algorithm: 'random',
};

export const weightsOf = (model) => model.getWeights().map((weight) => [...weight.dataSync()]);
export const countTensors = () => tf.memory().numTensors;
