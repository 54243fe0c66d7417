// Ask and tell around a training loop of your own: softmax regression with `optimizer.minimize`.
import * as tf from '@tensorflow/tfjs';
import { choice, createSearch, float } from 'stosoo';
import { tidyTrial } from 'stosoo/tfjs';
import { train } from './data.js';
import { numberFlags } from './flags.js';

const { budget, steps } = numberFlags({ budget: 30, steps: 60 });

const space = {
  optimizer: choice(['adam', 'sgd']),
  learningRate: float(1e-3, 10, { log: true }),
  momentum: float(0, 0.95, { when: { optimizer: 'sgd' } }),
  l2: float(1e-7, 1e-1, { log: true }),
};
const search = createSearch({ space, direction: 'minimize', budget, seed: 1 });

const sizes = [1000, train.y.length - 1000];
const [trainX, validationX] = tf.split(tf.tensor(train.x), sizes);
const [trainY, validationY] = tf.split(tf.oneHot(train.y, 10), sizes);

/**
 * Returns the validation loss, or nothing when the search stops the trial early.
 * @param {import('stosoo').Trial<import('stosoo').Params<typeof space>>} trial
 */
function fit(trial) {
  const { learningRate, momentum = 0, l2 } = trial.params;
  const optimizer =
    trial.params.optimizer === 'sgd'
      ? tf.train.momentum(learningRate, momentum)
      : tf.train.adam(learningRate);
  const weights = tf.variable(tf.randomNormal([64, 10], 0, 0.1));
  const biases = tf.variable(tf.zeros([10]));
  /** @type {(x: tf.Tensor, y: tf.Tensor) => tf.Scalar} */
  const loss = (x, y) => tf.losses.softmaxCrossEntropy(y, x.matMul(weights).add(biases));

  let score;
  for (let step = 1; step <= steps; step++) {
    optimizer.minimize(() => loss(trainX, trainY).add(weights.square().sum().mul(l2)));
    score = tf.tidy(() => loss(validationX, validationY).arraySync());
    if (search.report(trial, step, score, { lastStep: steps })) return undefined;
  }
  return score;
}

for (let trial; (trial = search.ask());) {
  // Seeds the trial, then disposes of its variables, its optimizer and any stray tensors.
  const score = await tidyTrial(trial, () => fit(trial));
  if (score !== undefined) search.tell(trial, score);
  console.log(`Trial ${trial.id}: ${score?.toFixed(4) ?? 'stopped'}`);
}

const best = search.best();
console.log('Best settings:', best?.params);
console.log(`Expected validation loss: ${best?.estimate.toFixed(4)}`);
console.log(`Tensors left: ${tf.memory().numTensors}`);
