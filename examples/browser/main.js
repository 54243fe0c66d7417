// The search needs nothing from Node, so it can be bundled into a page beside tfjs.
import * as tf from '@tensorflow/tfjs';
import { createSearch, float, int } from 'stosoo';
import csv from '../digits/digits.csv';

const query = new URLSearchParams(location.search);
const epochs = Number(query.get('epochs') ?? 10);

const search = createSearch({
  space: { learningRate: float(1e-4, 1, { log: true }), units: int(4, 32, { log: true }) },
  direction: 'minimize',
  budget: Number(query.get('budget') ?? 20),
});

// This network is too small to gain from WebGL.
await tf.setBackend('cpu');
const rows = csv
  .trim()
  .split('\n')
  .map((line) => line.split(',').map(Number));
const x = tf.tensor(rows.map((row) => row.slice(0, 64).map((pixel) => pixel / 16)));
const y = tf.tensor(rows.map((row) => row[64]));

async function run(trial) {
  const { learningRate, units } = trial.params;
  const model = tf.sequential({
    layers: [
      tf.layers.dense({ inputShape: [64], units, activation: 'relu' }),
      tf.layers.dense({ units: 10, activation: 'softmax' }),
    ],
  });
  model.compile({ optimizer: tf.train.adam(learningRate), loss: 'sparseCategoricalCrossentropy' });
  let stopped = false;
  const onEpochEnd = (epoch, logs) => {
    stopped = search.report(trial, epoch + 1, logs.val_loss, { lastStep: epochs });
    model.stopTraining = stopped;
  };
  const fit = { epochs, batchSize: 64, validationSplit: 0.2, callbacks: { onEpochEnd } };
  const { history } = await model.fit(x, y, fit);
  if (!stopped) search.tell(trial, history.val_loss.at(-1));
  model.optimizer.dispose();
  model.dispose();
}

const status = document.querySelector('[role=status]');
const describe = ({ learningRate, units }) => [learningRate.toPrecision(2), units];

for (let trial; (trial = search.ask());) {
  status.textContent = `Training trial ${trial.id}…`;
  await run(trial);
  const { id, params, state, score } = search.trials().at(-1);
  const row = document.querySelector('tbody').insertRow();
  for (const cell of [id, ...describe(params), score?.toFixed(3) ?? state]) {
    row.insertCell().textContent = cell;
  }
}

const best = search.best();
const [learningRate, units] = describe(best.params);
status.textContent = `Best: learning rate ${learningRate} and ${units} units, for a loss of about ${best.estimate.toFixed(3)}.`;
