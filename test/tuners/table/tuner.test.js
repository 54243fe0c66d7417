import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { InputError } from '../../../src/input/errors.js';
import { choice, float, int } from '../../../src/space/parameters.js';
import { loadDataset } from '../../../tuners/table/dataset.js';
import { firstTrials, SPACE } from '../../../tuners/table/network.js';
import { planFor } from '../../../tuners/table/plan.js';
import { predict } from '../../../tuners/table/predict.js';
import { TableTuner } from '../../../tuners/table/tuner.js';
import { tf } from '../../../tuners/tfjs/node.js';
import { scratchFiles } from '../../scratch.js';
import { csvOf } from './tables.js';

const save = scratchFiles();

const x = (row) => (row === 5 ? 'n.d.' : `${(row * 37) % 101} kg`);
const file = save(csvOf(150, { x, code: (row) => row % 3, y: (row) => ((row * 37) % 101) + 0.5 }));
const dataset = loadDataset(file, { target: 'y', categorical: ['code'], missing: ['n.d.'] });
const plan = planFor(dataset);

function tune({ space, ...options }) {
  const tuner = new TableTuner(dataset, plan);
  const quick = { ...tuner.defaults.space, epochs: choice([2]), ...space };
  return tuner.run({ ...tuner.defaults, space: quick, budget: 2, seed: 1, ...options });
}

test.each([
  ['an unknown parameter', { space: { widht: int(1, 2) } }, /Did you mean 'width'/],
  ['a fractional width', { space: { width: float(8, 64) } }, /width must be a whole number/],
  ['a dropout of 1', { space: { dropout: float(0, 1) } }, /dropout .* holds 1\./],
  ["another task's metric", { objectives: { accuracy: 'maximize' } }, /rmse, mae, r2, param/],
  ['the wrong direction', { objectives: { rmse: 'maximize' } }, /Use --minimize/],
  ['a file to save in', { saveTo: join(file, 'model') }, /data\.csv is a file/],
])('refuses %s before any trial', async (_, options, message) => {
  const error = await tune(options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test('tests the first network of a front, and leaves no tensor behind', async () => {
  const before = tf.memory().numTensors;
  const {
    front,
    trials,
    test: scores,
  } = await tune({ objectives: { r2: 'maximize', bytes: 'minimize' } });
  expect(trials[front[0].trialIds[0] - 1].metrics.bytes).toBeGreaterThan(1000);
  expect(scores).toMatchObject({ rows: 30, tuned: { r2: expect.any(Number) } });
  expect(tf.memory().numTensors).toBe(before);
});

test('starts from the untuned setting, unless a range rules it out', () => {
  expect(firstTrials(SPACE)).toEqual([expect.objectContaining({ learningRate: 0.001, width: 64 })]);
  expect(firstTrials({ ...SPACE, width: int(8, 32) })).toEqual([]);
  expect(firstTrials({ ...SPACE, epochs: int(8, 32) })).toEqual([]);
});

test('after an interruption there is a best setting, but no test', async () => {
  const controller = new AbortController();
  const result = await tune({ signal: controller.signal, onTrial: () => controller.abort() });
  expect([result.best.count, result.test, result.ended.reason]).toEqual([1, undefined, 'aborted']);
});

describe('a saved model', () => {
  const folder = join(dirname(file), 'model');
  let scores;
  beforeAll(async () => {
    scores = (await tune({ saveTo: folder, budget: 1 })).test;
  });

  test('predicts the test rows exactly as well as was reported', async () => {
    const { rows } = await predict(folder, file);
    const errors = plan.test.map((row) => rows[row].prediction - dataset.target.values[row]);
    expect(Math.hypot(...errors) / Math.sqrt(errors.length)).toBeCloseTo(scores.tuned.rmse, 3);
  });

  test('gives a row the same answer alone, with or without its unit', async () => {
    const { rows } = await predict(folder, file);
    expect((await predict(folder, save('code,x\n1,37\n', 'one.csv'))).rows).toEqual([rows[1]]);
  });

  test('warns of gaps in a column that had none in training', async () => {
    const { warnings } = await predict(folder, save('code,x\n1,37\n1,\n1,NA\n', 'gaps.csv'));
    expect(warnings).toEqual([expect.stringMatching(/row 3, column 'x': .*median \(2 cells/)]);
  });

  test.each([
    ['a missing column', 'x,y\n1,2\n', /no column 'code'/],
    ['text for a number', 'x,code\n1,1\n2 lb,1\n', /row 3, column 'x': .* got '2 lb'/],
    ['no rows', 'x,code\n', /no rows/],
  ])('refuses %s', async (_, text, message) => {
    await expect(predict(folder, save(text, 'new.csv'))).rejects.toThrow(message);
  });

  test('is refused when it is absent, damaged or newer', async () => {
    await expect(predict(dirname(folder), file)).rejects.toThrow(/holds no saved model/);
    const path = join(folder, 'preprocessing.json');
    const saved = JSON.parse(readFileSync(path, 'utf8'));
    for (const [change, message] of [
      [{ format: 2 }, /newer version/],
      [{ output: {} }, /damaged/],
      [{ inputs: saved.inputs.slice(1) }, /do not belong together/],
    ]) {
      writeFileSync(path, JSON.stringify({ ...saved, ...change }));
      await expect(predict(folder, file)).rejects.toThrow(message);
    }
  });
});
