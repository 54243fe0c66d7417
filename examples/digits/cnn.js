// Tunes a small convolutional network, and saves the best one in the form that a browser loads.
import * as tf from '@tensorflow/tfjs';
import { float, int } from 'stosoo';
import { tuneModel } from 'stosoo/tfjs';
import { train } from './data.js';
import { numberFlags } from './flags.js';
import { testAccuracy } from './network.js';

const { best, model } = await tuneModel({
  space: {
    learningRate: float(1e-3, 0.3, { log: true }),
    filters: int(4, 16, { log: true }),
    dropout: float(0, 0.5, { step: 0.1 }),
  },
  build({ learningRate, filters, dropout }) {
    const model = tf.sequential({
      layers: [
        tf.layers.reshape({ inputShape: [64], targetShape: [8, 8, 1] }),
        tf.layers.conv2d({ filters, kernelSize: 3, activation: 'relu' }),
        tf.layers.maxPooling2d({ poolSize: 2 }),
        tf.layers.flatten(),
        tf.layers.dropout({ rate: dropout }),
        tf.layers.dense({ units: 10, activation: 'softmax' }),
      ],
    });
    model.compile({
      optimizer: tf.train.adam(learningRate),
      loss: 'sparseCategoricalCrossentropy',
    });
    return model;
  },
  x: train.x,
  y: train.y,
  scoreEpoch: 'best',
  saveTo: 'digits-cnn',
  ...numberFlags({ budget: 15, epochs: 10, seed: 1, workers: undefined }),
});

if (!best || !model) throw new Error('No trial gave a model.');
console.log('Best settings:', best.params);
console.log(`Test accuracy: ${testAccuracy(model)}`);
console.log("Saved. In a browser: await tf.loadLayersModel('digits-cnn/model.json')");
