// Run with: stosoo tune examples/digits/tuning.ts
import * as tf from '@tensorflow/tfjs';
import { choice, float, int, ordered } from 'stosoo';
import type { TuneModelOptions } from 'stosoo/tfjs';
import { train } from './data.js';

const space = {
  learningRate: float(1e-4, 1, { log: true }),
  units: int(8, 128, { log: true }),
  activation: choice(['relu', 'tanh']),
  dropout: float(0, 0.5, { step: 0.1 }),
  batchSize: ordered([32, 64, 128]),
};

export default {
  space,
  budget: 40,
  x: train.x,
  y: train.y,
  metric: 'val_acc',
  epochs: 15,
  batchSize: (params) => params.batchSize,
  build({ learningRate, units, activation, dropout }) {
    const model = tf.sequential({
      layers: [
        tf.layers.dense({ inputShape: [64], units, activation }),
        tf.layers.dropout({ rate: dropout }),
        tf.layers.dense({ units: 10, activation: 'softmax' }),
      ],
    });
    model.compile({
      optimizer: tf.train.adam(learningRate),
      loss: 'sparseCategoricalCrossentropy',
      metrics: ['accuracy'],
    });
    return model;
  },
} satisfies TuneModelOptions<typeof space>;
