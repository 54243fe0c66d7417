import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { InputError } from '../../../src/input/errors.js';
import { choice, float, int } from '../../../src/space/parameters.js';
import { firstTrials, SPACE } from '../../../tuners/table/network.js';
import { planFor } from '../../../tuners/table/plan.js';
import { predict } from '../../../tuners/table/predict.js';
import { TableTuner } from '../../../tuners/table/tuner.js';
import { tf } from '../../../tuners/tfjs/node.js';
import { scratchFiles } from '../../scratch.js';
import { csvOf, datasetIn, noise } from './tables.js';

const save = scratchFiles();

const x = (row) => (row === 5 ? 'n.d.' : `${(row * 37) % 101} kg`);
const file = save(csvOf(150, { x, code: (row) => row % 3, y: (row) => ((row * 37) % 101) + 0.5 }));
const dataset = datasetIn(readFileSync(file), { categorical: ['code'], missing: ['n.d.'] });

function tune({ space, ...options }, data = dataset, hooks = {}) {
  const tuner = new TableTuner(data, { ...planFor(data), epochs: 5 });
  const quick = { ...tuner.defaults.space, epochs: choice([2]), ...space };
  return tuner.run({ ...tuner.defaults, space: quick, budget: 2, seed: 1, ...options }, hooks);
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
  } = await tune({
    objectives: { r2: 'maximize', bytes: 'minimize' },
    saveTo: join(dirname(file), 'front'),
  });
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

const SMALL = {
  learningRate: choice([0.05]),
  width: choice([8]),
  depth: choice([1]),
  l2: choice([0]),
  dropout: choice([0]),
  epochs: choice([5]),
};

test('saves a network that has learnt from the test rows too', async () => {
  const columns = { kind: (row) => 'ab'[row % 2], y: (row) => (row % 2) + noise(row) / 10 };
  const held = new Set(planFor(datasetIn(csvOf(100, columns))).test);
  const only = (name, value) => (row) => (held.has(row) ? value : columns[name](row));
  const data = datasetIn(csvOf(100, { kind: only('kind', 'c'), y: only('y', 3.5) }));
  const saveTo = join(dirname(file), 'all');
  const { test: scores } = await tune({ space: SMALL, budget: 1, saveTo }, data);
  const { rows, warnings } = await predict(saveTo, save('kind\nc\n', 'c.csv'));
  expect(scores.tuned.rmse).toBeGreaterThan(2);
  expect(Math.abs(rows[0].prediction - 3.5)).toBeLessThan(1);
  expect(warnings).toEqual([]);
});

test('keeps the trials, and saves nothing, when the last training diverges or is interrupted', async () => {
  const saveTo = join(dirname(file), 'none');
  const options = { space: { ...SMALL, epochs: choice([1]) }, budget: 1, saveTo };
  const [held] = planFor(datasetIn(csvOf(40, { x: noise, y: (row) => row / 7 }))).test;
  const spoilt = datasetIn(csvOf(40, { x: noise, y: (row) => (row === held ? 1e30 : row / 7) }));
  expect(await tune(options, spoilt)).toMatchObject({
    best: { count: 1 },
    failure: expect.stringMatching(/diverged/),
  });

  const controller = new AbortController();
  const stopped = await tune({ ...options, signal: controller.signal }, dataset, {
    onEnd: () => controller.abort(),
  });
  expect([stopped.ended.reason, stopped.test, existsSync(saveTo)]).toEqual([
    'aborted',
    undefined,
    false,
  ]);
});

describe('with a rare class', () => {
  const y = (row) => (noise(row) > 0.7 && noise(row + 0.5) < 0.3 ? 'ill' : 'well');
  const data = datasetIn(csvOf(300, { x: noise, y }));

  test('weighing the classes finds what accuracy hides, in the linear model too', async () => {
    const space = { ...SMALL, balance: choice([1]) };
    const objectives = { balanced_accuracy: 'maximize' };
    const { test: scores } = await tune({ space, objectives, budget: 1 }, data);
    expect(scores.untuned.accuracy).toBeGreaterThan(0.85);
    expect(scores.untuned.recall_ill).toBeLessThan(0.3);
    expect(Math.min(scores.tuned.recall_ill, scores.linear.recall_ill)).toBeGreaterThan(0.7);
    expect(scores).toMatchObject({
      metric: 'balanced_accuracy',
      verdict: 'better',
      linearVerdict: 'unclear',
    });
  });

  test('its recall can be tuned, and the weight with it', async () => {
    const space = { ...SMALL, epochs: choice([1]) };
    const { trials } = await tune(
      { space, objectives: { recall_ill: 'maximize' }, budget: 1 },
      data,
    );
    expect(trials[0].params).toHaveProperty('balance');
    expect(trials[0].score).toBe(trials[0].metrics.recall_ill);
  });

  test('a metric that too few rows would define is refused', async () => {
    const scarce = datasetIn(csvOf(100, { x: noise, y: (row) => (row < 2 ? 'ill' : 'well') }));
    await expect(tune({ objectives: { auc: 'maximize' } }, scarce)).rejects.toThrow(
      /auc cannot be measured.*'ill'/,
    );
  });
});

describe('a saved model', () => {
  const folder = join(dirname(file), 'model');
  beforeAll(() => tune({ saveTo: folder, budget: 1 }));

  test('gives a row the same answer alone, with or without its unit', async () => {
    const { rows } = await predict(folder, file);
    expect((await predict(folder, save('code,x\n1,37\n', 'one.csv'))).rows).toEqual([rows[1]]);
  });

  test('gives an answer for each row, an empty one too', async () => {
    const { rows, warnings } = await predict(folder, save('code,x\n1,37\n,\nNA,37\n', 'gaps.csv'));
    expect(rows).toHaveLength(3);
    expect(warnings).toEqual([expect.stringMatching(/row 3, column 'code': .*missing.*\(2 cells/)]);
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
      [{ format: 3 }, /newer version/],
      [{ output: {} }, /damaged/],
      [{ inputs: saved.inputs.slice(1) }, /do not belong together/],
    ]) {
      writeFileSync(path, JSON.stringify({ ...saved, ...change }));
      await expect(predict(folder, file)).rejects.toThrow(message);
    }
  });
});
