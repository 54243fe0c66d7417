// A user's page, which uses all three entry points.
import * as tf from '@tensorflow/tfjs';
import { float, importance } from 'stosoo';
import { showReport } from 'stosoo/report';
import { tuneModel } from 'stosoo/tfjs';

const storage = 'indexeddb://runs';
const x = Array.from({ length: 20 }, (_, i) => [i / 20]);

async function main() {
  await tf.setBackend('cpu');
  await showReport({ storage }, document.body);
  const result = await tuneModel({
    storage,
    space: { rate: float(0.01, 1, { log: true }) },
    budget: 3,
    epochs: 2,
    x,
    y: x,
    build({ rate }) {
      const model = tf.sequential({ layers: [tf.layers.dense({ inputShape: [1], units: 1 })] });
      model.compile({ optimizer: tf.train.sgd(rate), loss: 'meanSquaredError' });
      return model;
    },
  });
  const ranked = Object.keys(await importance(result));
  return { isModel: result.model instanceof tf.LayersModel, ranked };
}

window.outcome = main();
