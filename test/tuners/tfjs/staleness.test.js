import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import * as tf from '@tensorflow/tfjs';
import { expect, test } from 'vitest';
import { node } from '../../../src/platform/node.js';
import { runTuning } from '../../../src/study/run/tuning.js';
import { runModelTuning } from '../../../tuners/tfjs/node.js';
import { classifier, options, scratchFolder, x, y } from './tiny.js';

async function warningsOf(given) {
  const warnings = [];
  await runModelTuning(given, { onWarning: (message) => warnings.push(message) });
  return warnings.join('\n');
}

async function onResuming(context, before, after) {
  const storage = join(scratchFolder(context), 'study.db');
  const first = { ...options, budget: 1, storage, ...before };
  expect(await warningsOf(first)).toBe('');
  return warningsOf({ ...first, ...after });
}

const edited = (edit) => (params) => {
  const model = classifier(params);
  edit(model, params);
  return model;
};
const recompiled = edited((model, { rate }) =>
  model.compile({ optimizer: tf.train.adam(rate), loss: 'meanSquaredError' }),
);
const given = { validationData: [x, y] };
const flipped = y.map((row) => row.toReversed());

test.for([
  ['the model (was 22 weights', { build: (params) => classifier({ ...params, units: 5 }) }],
  ['the model (was', { build: edited((model) => (model.layers[1].rate = 0.5)) }],
  [
    'the optimizer (was Adam',
    { build: ({ rate }) => classifier({ optimizer: tf.train.sgd(rate) }) },
  ],
  ['the loss (was categoricalCrossentropy; now meanSquaredError)', { build: recompiled }],
  ['the options of fit', { batchSize: 7 }],
  ['the training data (was 40 rows', { x: x.map(([a, b]) => [-a, -b]) }],
  ['the validation data', { validationData: [x, flipped] }],
])('a resumed study names a change to $0', async ([name, change], context) => {
  const warnings = await onResuming(context, given, change);
  expect(warnings.match(/^ {2}- .*/gm)).toEqual([expect.stringContaining(name)]);
});

test.for([{}, { folds: 2 }])(
  'a change that only training shows is told too: %o',
  async (split, context) => {
    const build = edited((model) => model.setWeights(model.getWeights().map((w) => w.zerosLike())));
    expect(await onResuming(context, split, { build })).toMatch(
      /^Trial 1 was trained again for the final model, and its val_loss is [\d.]+, not the stored/,
    );
  },
);

test.for([{ x: tf.tensor(x), budget: 2 }, { tryFirst: [{ rate: 0.5 }] }])(
  'the same set-up in another form resumes in silence (%#)',
  async (change, context) => expect(await onResuming(context, {}, change)).toBe(''),
);

test('a study without fingerprints is checked by the size of its models', async (context) => {
  const { space, seed, algorithm } = options;
  const study = {
    space,
    seed,
    algorithm,
    budget: 1,
    storage: join(scratchFolder(context), 'a.db'),
  };
  const settings = { scoreEpoch: 'last', epochs: 2, validationSplit: 0.2, splitSeed: 0 };
  const objective = () => ({ val_loss: 1, parameters: 99 });
  await runTuning(
    node,
    { ...study, objectives: { val_loss: 'minimize' }, objective },
    { settings },
  );
  expect(await warningsOf({ ...options, ...study })).toContain('trial 1 had 99 weights; now 22');
});

test('a study of the first release resumes, and is told that its R² was a mean over batches', async (context) => {
  // That release's tuneModel made it, with one trial of these options.
  const storage = join(scratchFolder(context), 'old.db');
  copyFileSync(new URL('fixtures/format-1.db', import.meta.url), storage);
  const build = edited((model) =>
    model.compile({ optimizer: model.optimizer, loss: model.loss, metrics: [tf.metrics.r2Score] }),
  );
  const goal = { build, batchSize: 4, metric: 'val_r2Score' };
  expect(await warningsOf({ ...options, ...goal, storage })).toContain(
    'val_r2Score (was a mean over batches',
  );
  expect(await onResuming(context, goal, {})).toBe('');
});
