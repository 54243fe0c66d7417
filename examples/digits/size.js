// Trades the digits network's accuracy against its saved size.
import { float, int } from 'stosoo';
import { tuneModel } from 'stosoo/tfjs';
import { train } from './data.js';
import { numberFlags } from './flags.js';
import { build, testAccuracy } from './network.js';

const options = {
  space: {
    units: int(2, 128, { log: true }),
    learningRate: float(1e-3, 0.3, { log: true }),
  },
  build,
  x: train.x,
  y: train.y,
  batchSize: 64,
  progress: false,
  ...numberFlags({ budget: 25, epochs: 12, seed: 1, workers: undefined }),
};

/** @typedef {Record<string, import('stosoo').Estimate>} Estimates */
/** @param {Estimates} metrics */
const kilobytes = ({ bytes }) => `${(bytes.mean / 1000).toFixed(1)} KB`;
/** @param {Estimates} metrics */
const percent = ({ val_acc }) => `${(100 * val_acc.estimate).toFixed(1)}%`;

console.log('What does each kilobyte buy?');
const { front } = await tuneModel({
  ...options,
  objectives: { val_acc: 'maximize', bytes: 'minimize' },
});
for (const { params, metrics } of front) {
  console.log(`${kilobytes(metrics).padStart(9)}  ${percent(metrics)}  ${params.units} units`);
}

console.log('\nWhich is the most accurate network of at most 8 KB?');
const { best, model } = await tuneModel({
  ...options,
  metric: 'val_acc',
  limits: { bytes: { max: 8000 } },
});
if (!best || !model) throw new Error('No trial gave a model.');
if (!best.feasible) console.log('None was that small. This one came closest:');
console.log(
  `${best.params.units} units, ${kilobytes(best.metrics)}: ${testAccuracy(model)} on the test rows`,
);
