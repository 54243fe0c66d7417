import * as tf from '@tensorflow/tfjs';
import seedrandom from 'seedrandom';
import { float, int, type Params } from 'stosoo';
import { train } from '../../examples/digits/data.js';
import { gaussian } from '../../src/search/random.js';

const space = {
  learningRate: float(1e-4, 1, { log: true }),
  l2: float(1e-7, 1e-1, { log: true }),
  units: int(4, 64, { log: true }),
};

function network(inputs: number, outputs: number) {
  return ({ learningRate, l2, units }: Params<typeof space>) => {
    const kernelRegularizer = tf.regularizers.l2({ l2 });
    const activation = outputs > 1 ? 'softmax' : 'linear';
    const model = tf.sequential({
      layers: [
        tf.layers.dense({ inputShape: [inputs], units, activation: 'relu', kernelRegularizer }),
        tf.layers.dense({ units: outputs, activation, kernelRegularizer }),
      ],
    });
    const loss = outputs > 1 ? 'categoricalCrossentropy' : 'meanSquaredError';
    model.compile({ optimizer: tf.train.adam(learningRate), loss });
    return model;
  };
}

/** Friedman's first regression problem (1991): five of ten inputs matter, and the noise has sd 1. */
function friedman(rows: number) {
  const random = seedrandom('friedman');
  const points = Array.from({ length: rows }, () => Array.from({ length: 10 }, () => random()));
  const targets = points.map(
    ([a, b, c, d, e]) =>
      10 * Math.sin(Math.PI * a * b) + 20 * (c - 0.5) ** 2 + 10 * d + 5 * e + gaussian(random),
  );
  // Scaled to a mean of about 0 and a standard deviation of about 1.
  return {
    x: points.map((point) => point.map((value) => (value - 0.5) * Math.sqrt(12))),
    y: targets.map((target) => (target - 14.4) / 5),
  };
}

/** A network with more weights than its noisy rows can pin down, as when people tune dropout. */
function overfitting() {
  const random = seedrandom('overfitting');
  const x = Array.from({ length: 400 }, () => Array.from({ length: 20 }, () => gaussian(random)));
  const y = x.map(([a, b, c]) => Number(a + b - c + 0.8 * gaussian(random) > 0));
  const space = { learningRate: float(1e-4, 0.1, { log: true }), dropout: float(0, 0.7) };
  function build({ learningRate, dropout }: Params<typeof space>) {
    const model = tf.sequential({
      layers: [
        tf.layers.dense({ inputShape: [20], units: 32, activation: 'relu' }),
        tf.layers.dropout({ rate: dropout }),
        tf.layers.dense({ units: 1, activation: 'sigmoid' }),
      ],
    });
    model.compile({ optimizer: tf.train.adam(learningRate), loss: 'binaryCrossentropy' });
    return model;
  }
  return { space, build, x, y, validationSplit: 0.5, batchSize: 50 };
}

const oneHot = (digit: number) => Array.from({ length: 10 }, (_, index) => Number(index === digit));

export const PROBLEMS = {
  digits: { space, build: network(64, 10), x: train.x, y: train.y.map(oneHot), batchSize: 256 },
  friedman: { space, build: network(10, 1), ...friedman(960), batchSize: 256 },
  overfitting: overfitting(),
};
