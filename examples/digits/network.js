import * as tf from '@tensorflow/tfjs';
import { test } from './data.js';

/** One hidden layer. The defaults are those of tfjs: Adam at 0.001, and no regularization. */
export function build({ learningRate = 0.001, l2 = 0, units = 64 }) {
  const kernelRegularizer = tf.regularizers.l2({ l2 });
  const model = tf.sequential({
    layers: [
      tf.layers.dense({ inputShape: [64], units, activation: 'relu', kernelRegularizer }),
      tf.layers.dense({ units: 10, activation: 'softmax', kernelRegularizer }),
    ],
  });
  model.compile({
    optimizer: tf.train.adam(learningRate),
    loss: 'sparseCategoricalCrossentropy',
    metrics: ['accuracy'],
  });
  return model;
}

/**
 * The share of the test rows that a model gets right, as text.
 * @param {tf.LayersModel} model
 */
export function testAccuracy(model) {
  const guesses = tf.tidy(() => {
    const chances = /** @type {tf.Tensor} */ (model.predict(tf.tensor(test.x)));
    return chances.argMax(-1).dataSync();
  });
  const right = guesses.filter((digit, row) => digit === test.y[row]).length;
  return `${((100 * right) / guesses.length).toFixed(1)}%`;
}
