import * as tf from '@tensorflow/tfjs';
import { expect, test, vi } from 'vitest';
import { ordered } from '../../../src/index.js';
import { tuneModel } from '../../../tuners/tfjs/index.js';
import { options } from './tiny.js';

/** Runs one trial whose epochs get these scores, fold after fold. */
async function trialWith(scores, change) {
  let epoch = -1;
  const callbacks = [{ onEpochEnd: () => void epoch++ }, change.callbacks ?? []].flat();
  const metric = () => scores[epoch] ?? 0;
  const given = { ...options, budget: 1, epochs: 3, metric, direction: 'minimize' };
  const [trial] = (await tuneModel({ ...given, ...change, callbacks })).trials;
  expect(trial.curve.map(({ step }) => step)).toEqual(trial.curve.map((_, at) => at + 1));
  expect(trial.lastStep).toBe(trial.curve.length);
  return { curve: trial.curve.map(({ score }) => score), score: trial.score };
}

const SCORES = [9, 2, 4, 7, 6, 8, 1, 5, 3];

test.each([
  [{}, [9, 2, 4], 4],
  [{ scoreEpoch: 'best' }, [9, 2, 4], 2],
  [{ folds: 3 }, [9, 2, 4, 4, 4, 6, 6, 6, 5], 5],
  [{ folds: 3, scoreEpoch: 'best' }, [9, 2, 2, 2, 2, 4, 4, 4, 3], 3],
])('with %o the curve forecasts the score', async (change, curve, score) => {
  expect(await trialWith(SCORES, change)).toEqual({ curve, score });
});

test('folds that a callback ends early count only the epochs that were trained', async () => {
  const callbacks = tf.callbacks.earlyStopping({ minDelta: 100, patience: 1 });
  expect(await trialWith(SCORES, { folds: 2, epochs: 9, callbacks })).toEqual({
    curve: [9, 2, 2, 4.5],
    score: 4.5,
  });
});

test.each([
  {},
  { folds: 2 },
  { limits: { parameters: { max: 10 } } },
  { objectives: { parameters: 'minimize', val_loss: 'minimize' } },
])('a budget in steps counts every epoch, with %o', async (change) => {
  const onEpochEnd = vi.fn();
  let spent;
  const onTrial = ({ status }) => (spent = [status.steps.spent, onEpochEnd.mock.calls.length]);
  const space = { ...options.space, units: ordered([1, 8]) };
  const budget = { steps: 24 };
  await tuneModel({
    ...options,
    space,
    budget,
    epochs: 3,
    callbacks: { onEpochEnd },
    onTrial,
    ...change,
  });
  expect(spent[0]).toBe(spent[1]);
  expect(spent[0]).toBeGreaterThan(18);
  expect(spent[0]).toBeLessThanOrEqual(24);
});

test('a budget in seconds ends the run', async () => {
  const { ended, trials } = await tuneModel({ ...options, budget: { seconds: 0.2 } });
  expect(ended.message).toContain('0.2 seconds');
  expect(trials[0].seconds).toBeGreaterThan(0);
});
