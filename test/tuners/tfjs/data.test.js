import * as tf from '@tensorflow/tfjs';
import { describe, expect, test } from 'vitest';
import { trainModel, tuneModel } from '../../../tuners/tfjs/index.js';
import { countTensors, labels, options, setup, sparse, x, y } from './tiny.js';

const train = (change, params = {}) => trainModel({ ...setup, ...change }, { params, seed: 5 });
const scoreOf = async (change) => (await train(change)).score;

/** The validation rows that each fit is scored on, and the number of rows it trains on. */
async function partsOf(change) {
  const parts = [];
  const callbacks = {
    onTrainBegin: () => parts.push({ trained: 0 }),
    onBatchEnd: (_, { size }) => (parts.at(-1).trained += size),
  };
  const metric = (_, rows) => {
    Object.assign(parts.at(-1), { x: rows.x.arraySync(), y: rows.y.arraySync() });
    return parts.length;
  };
  const { score } = await train({ epochs: 1, callbacks, metric, ...change });
  return { parts, score };
}

test('tensors, arrays and typed arrays train alike', async () => {
  const expected = await scoreOf({});
  expect(await scoreOf({ x: tf.tensor(x), y: [tf.tensor(y, undefined, 'int32')] })).toBe(expected);
  expect(await scoreOf({ x: x.map((row) => Float32Array.from(row)) })).toBe(expected);
});

describe('held-out rows', () => {
  test.each([0, 1, 2])(
    'are stratified, for one-hot and whole-number labels (seed %i)',
    async (splitSeed) => {
      const [oneHot] = (await partsOf({ splitSeed })).parts;
      const [numbered] = (
        await partsOf({ splitSeed, build: sparse, y: tf.tensor1d(labels, 'int32') })
      ).parts;
      expect(oneHot.trained).toBe(32);
      expect(oneHot.y.filter(([, label]) => label)).toHaveLength(2);
      expect(numbered.y.toSorted()).toEqual([0, 0, 0, 0, 0, 0, 1, 1]);
    },
  );

  test('cover the data once under cross-validation, whose model then trains on it all', async () => {
    const { parts, score } = await partsOf({ folds: 4 });
    expect(parts.map(({ trained }) => trained)).toEqual([30, 30, 30, 30, 40]);
    expect(new Set(parts.flatMap((part) => part.x ?? []).map(String)).size).toBe(40);
    expect(score).toBe((1 + 2 + 3 + 4) / 4);
  });

  test('give tuneModel a model under cross-validation', async () => {
    const { best, trials, model } = await tuneModel({ ...options, folds: 2 });
    const again = await trainModel({ ...options, folds: 2 }, trials[best.trialIds[0] - 1]);
    expect(again.score).toBe(best.mean);
    const predict = (trained) => trained.predict(tf.tensor(x)).arraySync();
    expect(predict(model)).toEqual(predict(again.model));
  });
});

describe('a dataset', () => {
  const rows = () => tf.data.array(x.map((xs, row) => ({ xs, ys: y[row] })));
  function* endlessBatches() {
    for (;;) yield { xs: tf.zeros([300_000, 2]), ys: tf.zeros([300_000, 2]) };
  }
  const same = { shuffle: false, batchSize: 8, validationData: [x, y] };

  test.each([
    ['in batches', { x: rows().batch(8), validationData: rows().batch(8) }],
    ['of single rows', { x: rows(), batchSize: 8, validationData: rows() }],
    ['made per trial', { x: ({ size }) => rows().batch(size), validationData: [x, y] }],
    [
      'without an end',
      {
        x: rows().batch(8).repeat(),
        batchesPerEpoch: 5,
        validationData: rows().batch(8).repeat(),
        validationBatches: 5,
      },
    ],
  ])('%s trains like the arrays', async (_, change) => {
    const expected = await scoreOf(same);
    const before = countTensors();
    const { score, model } = await train({ y: undefined, ...change }, { size: 8 });
    model.dispose();
    expect(score).toBeCloseTo(expected, 5);
    expect(countTensors()).toBe(before);
  });

  test.each([{ validationSplit: 0.2 }, { folds: 2 }])(
    'is split by %o like the arrays, in whatever order it comes',
    async (split) => {
      const expected = await scoreOf(split);
      const before = countTensors();
      for (const dataset of [rows().shuffle(40), rows().shuffle(40).batch(7)]) {
        const given = { ...split, x: dataset, y: undefined };
        const { score, model } = await train(given);
        model.dispose();
        expect(score).toBe(expected);
      }
      expect(countTensors()).toBe(before);
    },
  );

  test('reaches a scoring function as tensors', async () => {
    const { parts } = await partsOf({ validationData: rows().batch(7) });
    expect(parts[0].y).toEqual(y);
  });

  test.each([
    [{ x: rows() }, 'say what to score on'],
    [{ x: rows, folds: 3 }, 'give validationData too'],
    [{ x: rows().repeat(), folds: 3 }, 'x must be read into memory, but has more than'],
    [{ x: tf.data.generator(endlessBatches), folds: 3 }, 'more than a million rows'],
    [{ x: rows().repeat(), validationData: [x, y] }, 'never ends, so give batchesPerEpoch'],
    [{ x: rows(), validationData: rows().repeat() }, 'never ends, so give validationBatches'],
    [{ x: rows().batch(4), batchSize: 8, validationData: [x, y] }, 'already in batches'],
    [{ x: tf.data.array(x), validationData: [x, y] }, 'a dataset must yield { xs, ys }'],
    [{ x: tf.data.array([{ xs: { a: 1, b: 2 }, ys: { c: 0 } }]), folds: 2 }, 'For named columns'],
    [{ x: rows(), validationData: rows().skip(40) }, 'this one is empty'],
  ])('is refused when misused: %#', async (change, message) => {
    await expect(train({ y: undefined, ...change })).rejects.toThrow(message);
  });
});

describe('several inputs and outputs', () => {
  function build() {
    const inputs = [
      tf.input({ name: 'left', shape: [2] }),
      tf.input({ name: 'right', shape: [1] }),
    ];
    const joined = tf.layers.concatenate().apply(inputs);
    const outputs = [
      tf.layers.dense({ name: 'kind', units: 2, activation: 'softmax' }).apply(joined),
      tf.layers.dense({ name: 'size', units: 1 }).apply(joined),
    ];
    const model = tf.model({ inputs, outputs });
    const loss = ['categoricalCrossentropy', 'meanSquaredError'];
    model.compile({ optimizer: 'adam', loss, metrics: { kind: 'accuracy' } });
    return model;
  }
  const [right, size] = [x.map(([, b]) => [b]), x.map(([a]) => [10 * a])];

  test('are given in order or by name', async () => {
    const named = await scoreOf({
      build,
      x: { right, left: x },
      y: { kind: y, size: tf.tensor(size) },
    });
    expect(await scoreOf({ build, x: [x, right], y: [y, size] })).toBe(named);
    await expect(train({ build, y: [y, size] })).rejects.toThrow(
      "one for each of the model's left, right",
    );
  });

  test('have their validation metrics under the right names', async () => {
    const validationData = [
      [x, right],
      [y, size],
    ];
    const { model, metrics } = await train({ build, x: [x, right], y: [y, size], validationData });
    const [kinds, sizes] = model.predict([tf.tensor(x), tf.tensor(right)]);
    const mean = (measure, truth, guess) => measure(tf.tensor(truth), guess).mean().arraySync();
    const kindLoss = mean(tf.metrics.categoricalCrossentropy, y, kinds);
    const sizeLoss = mean(tf.metrics.meanSquaredError, size, sizes);
    expect(metrics).toMatchObject({
      val_loss: expect.closeTo(kindLoss + sizeLoss, 3),
      val_kind_loss: expect.closeTo(kindLoss, 3),
      val_size_loss: expect.closeTo(sizeLoss, 3),
      val_kind_acc: expect.closeTo(mean(tf.metrics.categoricalAccuracy, y, kinds), 3),
    });
  });
});
