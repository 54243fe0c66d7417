// The data and the network.
import * as tf from '@tensorflow/tfjs';

const rows = (await (await fetch('digits.csv')).text())
  .trim()
  .split('\n')
  .map((line) => line.split(',').map(Number));

/** @param {number[][]} part */
const toExamples = (part) => ({
  /** 64 pixels a row, from 0 to 1. */
  x: part.map((row) => row.slice(0, 64).map((pixel) => pixel / 16)),
  y: part.map((row) => row[64]),
});

/** The rows that tuning may use. */
export const train = toExamples(rows.filter((_, index) => index % 4 !== 0));

/** Every fourth row, kept for the final verdict. */
export const test = toExamples(rows.filter((_, index) => index % 4 === 0));

/** @param {{ learningRate: number, l2: number, units: number }} params */
export function build({ learningRate, l2, units }) {
  const kernelRegularizer = tf.regularizers.l2({ l2 });
  const model = tf.sequential({
    layers: [
      tf.layers.dense({ inputShape: [64], units, activation: 'relu', kernelRegularizer }),
      tf.layers.dense({ units: 10, activation: 'softmax', kernelRegularizer }),
    ],
  });
  model.compile({ optimizer: tf.train.adam(learningRate), loss: 'sparseCategoricalCrossentropy' });
  return model;
}

/**
 * For each image, the chance of each digit.
 * @param {tf.LayersModel} model
 * @param {number[][]} images
 */
export function chancesOf(model, images) {
  const predict = () =>
    /** @type {tf.Tensor2D} */ (model.predict(tf.tensor(images), { batchSize: images.length }));
  return tf.tidy(() => predict().arraySync());
}

/** @param {number[]} chances */
export const likeliest = (chances) => chances.indexOf(Math.max(...chances));

/**
 * The share of the test rows that a model gets right.
 * @param {tf.LayersModel} model
 */
export function accuracyOf(model) {
  const guesses = chancesOf(model, test.x).map(likeliest);
  return guesses.filter((digit, row) => digit === test.y[row]).length / guesses.length;
}
