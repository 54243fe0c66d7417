import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ordered } from '../../../src/index.js';
import { saveModel, trainModel, tuneModel } from '../../../tuners/tfjs/index.js';
import { options, scratchFolder, setup } from './tiny.js';

const widths = {
  ...options,
  space: { units: ordered([1, 4, 16, 64]) },
  algorithm: 'grid',
  budget: 4,
};

test('the ready metrics match the model, and its size is repeatable', async (context) => {
  const objectives = { val_loss: 'minimize', bytes: 'minimize', predictMs: 'minimize' };
  const measure = () => trainModel({ ...setup, objectives }, { params: { units: 4 } });
  const { model, metrics } = await measure();
  expect(metrics.parameters).toBe(2 * 4 + 4 + 4 * 2 + 2);
  expect(metrics.predictMs).toBeGreaterThan(0);

  const folder = scratchFolder(context);
  await saveModel(model, folder);
  const saved = readdirSync(folder).reduce(
    (sum, name) => sum + statSync(join(folder, name)).size,
    0,
  );
  expect(metrics.bytes).toBeGreaterThanOrEqual(saved);
  expect(metrics.bytes).toBeLessThan(saved + 40);
  for (let i = 0; i < 3; i++) expect((await measure()).metrics.bytes).toBe(metrics.bytes);
});

test('a limit picks among the models that meet it, which the others cannot stop', async () => {
  const limits = { parameters: { max: 30 } };
  const tryFirst = [{ units: 64 }, { units: 16 }];
  const earlyStopping = { grace: 1, reduction: 2 };
  const { best, model, trials } = await tuneModel({ ...widths, limits, tryFirst, earlyStopping });
  expect(best.feasible).toBe(true);
  expect(model.countParams()).toBeLessThanOrEqual(30);
  expect(trials.map(({ state }) => state)).toEqual(Array(4).fill('complete'));
});

test('several objectives give a front, and no single model', async () => {
  const objectives = { val_loss: 'minimize', parameters: 'minimize' };
  const { front, model } = await tuneModel({ ...widths, objectives, noise: 'none' });
  const sizes = front.map(({ metrics }) => metrics.parameters.mean);
  expect(sizes.length).toBeGreaterThan(1);
  expect(sizes).toEqual(sizes.toSorted((a, b) => b - a));
  expect(sizes.at(-1)).toBe(7);
  expect(model).toBeUndefined();
});
