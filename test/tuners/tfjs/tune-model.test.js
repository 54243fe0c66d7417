import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as tf from '@tensorflow/tfjs';
import { describe, expect, test, vi } from 'vitest';
import { choice, float, ordered } from '../../../src/index.js';
import { loadModel, trainModel, tuneModel } from '../../../tuners/tfjs/index.js';
import {
  classifier,
  labels,
  options,
  runScript,
  scratchFolder,
  sparse,
  weightsOf,
  x,
  y,
} from './tiny.js';

const scores = ({ trials }) => trials.map(({ score }) => score);
const lossOf = (model) => model.evaluate(tf.tensor(x), tf.tensor(y))[0].arraySync();

describe('the goal', () => {
  const twoRates = {
    ...options,
    space: { rate: ordered([1e-6, 0.1]) },
    algorithm: 'grid',
    epochs: 12,
  };

  test.each(['val_loss', 'val_acc'])('follows from the name %s', async (metric) => {
    const { best, trials } = await tuneModel({ ...twoRates, metric, validationData: [x, y] });
    expect(best.params).toEqual({ rate: 0.1 });
    expect(Object.keys(best.metrics)).toEqual([metric]);
    expect(scores({ trials })).toEqual(trials.map(({ metrics }) => metrics[metric]));
  });

  test('may be overridden by a direction', async () => {
    const { best } = await tuneModel({ ...twoRates, direction: 'maximize' });
    expect(best.params).toEqual({ rate: 1e-6 });
  });

  test('may be a function of the model', async () => {
    const metric = (model, rows) => model.predict(rows.x).sub(rows.y).abs().mean();
    const given = { ...options, metric, direction: 'minimize', validationData: [x, y] };
    const { best, model } = await tuneModel(given);
    expect(best.mean).toBe(metric(model, { x: tf.tensor(x), y: tf.tensor(y) }).arraySync());
  });
});

test("what a scoring function gives beside numbers is the trial's info", async () => {
  const metric = () => ({ score: tf.scalar(1), note: 'text', counts: tf.ones([2]) });
  const given = { ...options, budget: 1, metric, direction: 'minimize' };
  expect((await tuneModel(given)).trials[0]).toMatchObject({
    score: 1,
    info: { note: 'text', counts: [1, 1] },
  });
  expect((await tuneModel({ ...given, folds: 2 })).best.info.note).toEqual(['text', 'text']);
});

describe('a mistake is refused before anything is trained or stored', () => {
  const shared = tf.train.adam();
  const uncompiled = () =>
    tf.sequential({ layers: [tf.layers.dense({ inputShape: [2], units: 2 })] });
  test.for([
    [{ metric: 'val_accuracy' }, "Unknown metric 'val_accuracy'. Choose from: val_loss, val_acc,"],
    [{ limits: { size: { max: 1 } } }, "Unknown metric 'size'"],
    [{ metric: () => 1 }, "Add direction: 'minimize' or"],
    [
      { metric: () => '1', direction: 'minimize' },
      "must return a number, a scalar or an object of those, got '1'",
    ],
    [{ metric: 'val_acc', objectives: { bytes: 'minimize' } }, 'leave out metric'],
    [{ progress: 'no' }, "progress must be true or false, got 'no'"],
    [{ backend: 'webgl' }, 'webgl'],
    [{ epoch: 3 }, "unknown option 'epoch'. Did you mean 'epochs'?"],
    [{ constraint: () => false }, 'constraint'],
    [{ epochs: 0 }, 'epochs must be a whole number of 1 or more, got 0'],
    [
      { batchSize: (params) => params.size },
      'batchSize must be a whole number of 1 or more, got undefined',
    ],
    [{ scoreEpoch: 'first' }, "scoreEpoch cannot be 'first'"],
    [{ folds: 3, validationSplit: 0.5 }, 'Give only one of validationSplit and folds'],
    [{ validationSplit: 20 }, 'validationSplit must lie between 0 and 1, got 20'],
    [{ folds: 50 }, 'too few rows for 50 folds: 40'],
    [{ y: undefined }, 'the targets as y'],
    [{ y: y.slice(1) }, 'x and y must have the same number of rows, got 40 and 39'],
    [{ x: x.with(3, [1]) }, 'x[3] must have 2 entries'],
    [{ x: x.with(3, [1, null]) }, 'x[3][1] must be a finite number, got null'],
    [{ x: tf.tensor(x.with(3, [1, NaN])) }, 'x holds NaN in row 3'],
    [{ x: x.map((row) => [...row, 0]) }, 'x has rows of shape [3], but the model'],
    [{ validationData: [labels, y] }, 'validationData[0] has rows of shape [1], but'],
    [{ y: labels }, "takes one-hot rows. Use the loss 'sparseCategoricalCrossentropy'"],
    [{ build: sparse }, "takes one. Use the loss 'categoricalCrossentropy'"],
    [{ build: sparse, y: labels.map((label) => label + 1) }, 'y holds the label 2, but'],
    [{ build: () => {} }, 'build must return a compiled LayersModel, got undefined'],
    [{ build: uncompiled }, 'build must call model.compile'],
    [{ space: { rate: float(0.1, 1), units: { type: 'int', low: 2, high: 1 } } }, 'units'],
    [{ saveTo: 'indexeddb://model' }, "saveTo must be a folder's path"],
    [
      { saveTo: 'model', objectives: { val_acc: 'maximize', bytes: 'minimize' } },
      'no single best model',
    ],
  ])('%#: $1', async ([change, message], context) => {
    const storage = join(scratchFolder(context), 'study.db');
    const onTrainBegin = vi.fn();
    const run = tuneModel({ ...options, storage, callbacks: { onTrainBegin }, ...change });
    await expect(run).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringContaining(message),
    });
    expect(onTrainBegin).not.toHaveBeenCalled();
    expect(existsSync(storage)).toBe(false);
  });

  test('an optimizer made outside build', async () => {
    const build = () => classifier({ optimizer: shared });
    await expect(tuneModel({ ...options, build })).rejects.toThrow('the same optimizer twice');
  });

  test('a folder that cannot be made', async (context) => {
    const file = join(scratchFolder(context), 'file');
    writeFileSync(file, '');
    await expect(tuneModel({ ...options, saveTo: file })).rejects.toThrow('saveTo: cannot write');
  });
});

test('a build that always throws ends the run with its error', async () => {
  const build = () => {
    throw new Error('no such layer');
  };
  await expect(tuneModel({ ...options, build, budget: 50 })).rejects.toThrow('no such layer');
});

test('the same seed gives the same run, and any trial can be run again', async () => {
  const first = await tuneModel(options);
  expect(scores(await tuneModel(options))).toEqual(scores(first));
  for (const trial of first.trials.filter(({ state }) => state === 'complete')) {
    expect((await trainModel(options, trial)).metrics).toEqual(trial.metrics);
  }
});

describe('early stopping', () => {
  const long = { ...options, budget: 12, epochs: 6 };

  test('is on by default, really ends the fit, and leaves the curves', async () => {
    const onEpochEnd = vi.fn();
    const { trials, best } = await tuneModel({ ...long, callbacks: { onEpochEnd } });
    const stopped = trials.filter(({ state }) => state === 'stopped');
    expect(stopped.length).toBeGreaterThan(0);
    for (const { id, score, curve } of stopped) {
      expect(score).toBeUndefined();
      expect(curve.length).toBeLessThan(6);
      expect(best.trialIds).not.toContain(id);
    }
    expect(onEpochEnd).toHaveBeenCalledTimes(trials.flatMap(({ curve }) => curve).length);
  });

  test('can be turned off', async () => {
    const { trials } = await tuneModel({ ...long, earlyStopping: false });
    expect(trials.map(({ curve }) => curve.length)).toEqual(Array(12).fill(6));
  });
});

describe('the model that is returned', () => {
  test.each(['last', 'best'])(
    'has the weights of the %s epoch, without training again',
    async (scoreEpoch) => {
      const onTrainBegin = vi.fn();
      // Validating on the opposite labels makes the first epoch the best.
      const flipped = y.map((row) => row.toReversed());
      const given = { ...options, y: flipped, validationData: [x, y], epochs: 4, scoreEpoch };
      const { best, trials, model } = await tuneModel({ ...given, callbacks: { onTrainBegin } });
      expect(lossOf(model)).toBeCloseTo(best.mean, 6);
      expect(onTrainBegin).toHaveBeenCalledTimes(3);

      const { curve, metrics, score } = trials[best.trialIds[0] - 1];
      const lowest = curve.toSorted((a, b) => a.score - b.score)[0];
      expect(lowest.step).not.toBe(4);
      expect({ step: metrics.epoch, score }).toEqual(scoreEpoch === 'best' ? lowest : curve[3]);
    },
  );

  test('is the same after a resume, and is saved', async (context) => {
    const folder = scratchFolder(context);
    const stored = { ...options, storage: join(folder, 'study.db') };
    const first = await tuneModel(stored);
    const resumed = await tuneModel({ ...stored, saveTo: join(folder, 'new', 'model') });
    expect(weightsOf(resumed.model)).toEqual(weightsOf(first.model));
    expect(weightsOf(await loadModel(join(folder, 'new', 'model')))).toEqual(
      weightsOf(first.model),
    );
    await expect(tuneModel({ ...stored, scoreEpoch: 'best' })).rejects.toThrow('scoreEpoch');
  });

  test('is trained for a best setting that came from elsewhere', async () => {
    const knownResults = [{ params: { rate: 0.05 }, score: 1e-9 }];
    const { best, model } = await tuneModel({ ...options, knownResults, noise: 'none' });
    expect(best.params).toEqual({ rate: 0.05 });
    expect(model.optimizer.getConfig().learningRate).toBe(0.05);
  });

  test('comes back from a worker, and the back end is named once', async () => {
    const { stdout, stderr } = await runScript(`import { trainModel, tuneModel } from 'stosoo/tfjs';
      let fits = 0;
      const options = { ...tiny.options, callbacks: { onTrainBegin: () => fits++ } };
      const { best, trials, model } = await tuneModel({ ...options, workers: 2 });
      const fitsHere = fits;
      const again = await trainModel(options, trials[best.trialIds[0] - 1]);
      console.log(JSON.stringify([fitsHere, ...[model, again.model].map(tiny.weightsOf)]));`);
    const [fitsHere, weights, expected] = JSON.parse(stdout);
    expect(fitsHere).toBe(0);
    expect(weights).toEqual(expected);
    expect(stderr.match(/back end/g)).toHaveLength(1);
  });

  test('is the best so far when the run is aborted in the middle of a fit', async () => {
    const controller = new AbortController();
    let fits = 0;
    const callbacks = { onTrainBegin: () => ++fits === 2 && controller.abort() };
    const epochs = () => (fits === 0 ? 2 : 1e6);
    const { signal } = controller;
    const result = await tuneModel({
      ...options,
      callbacks,
      epochs,
      signal,
      validationData: [x, y],
    });
    expect(result.ended.reason).toBe('aborted');
    expect(lossOf(result.model)).toBeCloseTo(result.trials[0].score, 6);
  });
});

describe('divergence', () => {
  // A rate past the range of float32 makes the weights NaN, while the loss on wasm stays finite.
  const build = ({ rate }) => classifier({ optimizer: tf.train.sgd(rate) });
  const wild = {
    ...options,
    build,
    batchSize: 1,
  };

  test.each([undefined, 'cpu', 'wasm'])(
    'fails only its trial, within batches, on back end %s',
    async (backend) => {
      const previous = tf.getBackend();
      const batches = new Map();
      const callbacks = ({ rate }) => ({ onBatchEnd: (batch) => batches.set(rate, batch + 1) });
      const space = { rate: choice([1e39, 1e-4]) };
      const { trials } = await tuneModel({
        ...wild,
        space,
        algorithm: 'grid',
        epochs: 1,
        backend,
        callbacks,
      });
      await tf.setBackend(previous);
      const byRate = (rate) => trials.find(({ params }) => params.rate === rate);
      expect(byRate(1e39)).toMatchObject({
        state: 'failed',
        reason: expect.stringContaining('diverged in epoch 1'),
      });
      expect(batches.get(1e39) ?? 0).toBeLessThan(12);
      expect(byRate(1e-4).state).toBe('complete');
    },
  );

  test('of the final model costs the model, not the results', async () => {
    const knownResults = [{ params: { rate: 1e39 }, score: 1 }];
    const { best, model } = await tuneModel({
      ...wild,
      space: { rate: float(1e39, 1e40) },
      knownResults,
    });
    expect([best.mean, model]).toEqual([1, undefined]);
  });

  test('in all of the first trials does not end the run', async () => {
    const { trials, model } = await tuneModel({
      ...wild,
      space: { rate: float(1e39, 1e40) },
      budget: 7,
    });
    expect(trials.map(({ state }) => state)).toEqual(Array(7).fill('failed'));
    expect(model).toBeUndefined();
  });
});

test("a study's options for ending, retrying and building on another apply", async (context) => {
  const storage = join(scratchFolder(context), 'study.db');
  let fits = 0;
  const onTrainBegin = () => {
    if (++fits === 1) throw new Error('pre-empted');
  };
  const callbacks = { onTrainBegin };
  const old = await tuneModel({
    ...options,
    storage,
    name: 'old',
    callbacks,
    retries: 1,
    until: 9,
  });
  expect(old.ended.reason).toBe('target');
  expect(old.trials[0]).toMatchObject({ state: 'complete', retries: 1 });

  const next = { ...options, storage, algorithm: undefined, budget: 1 };
  const space = { ...options.space, units: ordered([4, 8]) };
  const from = { name: 'old', fill: { units: 4 } };
  const { trials } = await tuneModel({ ...next, name: 'wider', space, from });
  expect(trials[0]).toMatchObject({ params: { units: 4 }, score: old.trials[0].score });
  const taught = await tuneModel({ ...next, name: 'taught', learnFrom: ['wider'] });
  expect(taught.trials.map(({ state }) => state)).toEqual(['complete']);
});
