// Tunes the learning rate and the L2 regularization of a network that reads handwritten digits.
import { float } from 'stosoo';
import { trainModel, tuneModel } from 'stosoo/tfjs';
import { test, train } from './data.js';
import { numberFlags } from './flags.js';
import { build, testAccuracy } from './network.js';

const flags = numberFlags({ budget: 40, epochs: 20, seed: 1, workers: undefined });

const options = {
  space: {
    learningRate: float(1e-4, 1, { log: true }),
    l2: float(1e-7, 1e-1, { log: true }),
  },
  build,
  x: train.x,
  y: train.y,
  ...flags,
};

const describe = ({ learningRate, l2 }) =>
  `learningRate ${learningRate.toExponential(1)}  l2 ${l2.toExponential(1)}`;

function onTrial({ trial: { id, params, state, score, curve, reason } }) {
  const outcome = {
    complete: () => `val_loss ${score.toFixed(4)}`,
    stopped: () => `stopped after ${curve.length} epochs`,
    failed: () => reason,
  }[state]();
  console.log(`${String(id).padStart(3)}/${flags.budget}  ${describe(params)}  ${outcome}`);
}

const { best, model } = await tuneModel({ ...options, onTrial });

const defaults = { learningRate: 0.001, l2: 0 };
const untuned = await trainModel(options, { params: defaults });

const [low, high] = best.interval.map((end) => end.toFixed(4));
console.log(`
Expected val_loss ${best.estimate.toFixed(4)} (90% interval ${low} to ${high})

Accuracy on ${test.y.length} rows that the tuning never saw:
  untuned  ${describe(defaults)}  ${testAccuracy(untuned.model)}
  tuned    ${describe(best.params)}  ${testAccuracy(model)}`);
