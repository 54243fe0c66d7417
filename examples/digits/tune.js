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

/** @param {{ learningRate: number, l2: number }} params */
const columns = ({ learningRate, l2 }) =>
  [learningRate, l2].map((value) => (value ? value.toExponential(1) : '0').padStart(14)).join('');
const HEADINGS = `${'learningRate'.padStart(14)}${'l2'.padStart(14)}`;
let finished = 0;

/** @param {import('stosoo').StudyTrial} trial */
function outcomeOf({ state, score, curve, reason, replicate }) {
  if (state === 'stopped') return `stopped at epoch ${curve?.length}`;
  if (score === undefined) return reason;
  return score.toFixed(4) + (replicate ? '  (a repeat, to measure the noise)' : '');
}

console.log(`Tuning a network on ${train.y.length} handwritten digits, in ${flags.budget} trials.`);
const { best, model, trials } = await tuneModel({
  ...options,
  onTrial({ trial }) {
    if (finished++ === 0) console.log(`\n  Trial${HEADINGS}   val_loss`);
    const place = `${trial.id}/${flags.budget}`.padStart(7);
    console.log(`${place}${columns(trial.params)}   ${outcomeOf(trial)}`);
  },
});
if (!best || !model) throw new Error('No trial gave a model.');

const defaults = { learningRate: 0.001, l2: 0 };
const untuned = await trainModel(options, { params: defaults });

const [low, high] = best.interval.map((end) => end.toFixed(4));
const epochs = trials.reduce((sum, { curve = [] }) => sum + curve.length, 0);
console.log(`
That took ${epochs} epochs, of the ${trials.length * flags.epochs} that training every trial to its end would take.
The chosen settings have an expected val_loss of ${best.estimate.toFixed(4)} (90% interval ${low} to ${high}).

       ${HEADINGS}   accuracy on ${test.y.length} digits that the tuning never saw
untuned${columns(defaults)}   ${testAccuracy(untuned.model)}
  tuned${columns(best.params)}   ${testAccuracy(model)}`);
