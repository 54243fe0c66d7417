import * as tf from '@tensorflow/tfjs';
import { describe, expect, test, vi } from 'vitest';
import { trainModel, tuneModel } from '../../../tuners/tfjs/index.js';
import { countTensors, options } from './tiny.js';

/** Scores a model that passes its inputs on and learns nothing, so that they are its predictions. */
async function measure(guesses, truth, compile, { batchSize = 4, streamed, ...more } = {}) {
  const width = guesses[0].length;
  const build = () => {
    const weights = [tf.eye(width)];
    const layer = tf.layers.dense({ inputShape: [width], units: width, useBias: false, weights });
    const model = tf.sequential({ layers: [layer] });
    model.compile({ optimizer: tf.train.sgd(0), ...compile });
    return model;
  };
  const rows = tf.data.array(guesses.map((xs, row) => ({ xs, ys: truth[row] })));
  const data = streamed
    ? { x: rows, validationData: rows }
    : { x: guesses, y: truth, validationData: [guesses, truth] };
  const before = countTensors();
  const setup = { build, ...data, epochs: 1, batchSize, ...more };
  const { model, metrics } = await trainModel(setup, { params: {} });
  model.dispose();
  expect(countTensors()).toBe(before);
  return metrics;
}

const asked = (scores) => ({
  limits: Object.fromEntries(Object.keys(scores).map((name) => [name, { min: 0 }])),
});
const near = (scores) =>
  Object.fromEntries(
    Object.entries(scores).map(([name, value]) => [name, expect.closeTo(value, 5)]),
  );

const chances = [0.9, 0.8, 0.3, 0.1, 0.1, 0.2, 0.6, 0.1, 0.7, 0.2];
const marks = [1, 1, 1, 0, 0, 0, 0, 0, 0, 0];
const column = chances.map((chance) => [chance]);
const BINARY = {
  val_precision: 2 / 4,
  val_recall: 2 / 3,
  val_f1: 4 / 7,
  val_auc: 19 / 21,
  val_recall_0: 5 / 7,
  val_balanced_acc: (2 / 3 + 5 / 7) / 2,
};

describe.each([
  { batchSize: 1 },
  { batchSize: 3 },
  { batchSize: 64 },
  { batchSize: 3, streamed: true },
])('a score is that of the whole set, with %o', (reading) => {
  test("for tfjs's metrics, one's own metric and one's own loss", async () => {
    const rmse = (truth, guess) => truth.sub(guess.reshape(truth.shape)).square().mean().sqrt();
    const metrics = ['precision', tf.metrics.recall, tf.metrics.r2Score, rmse, 'mse'];
    const squares = chances.reduce((sum, chance, row) => sum + (chance - marks[row]) ** 2, 0);
    const found = await measure(column, marks, { loss: 'meanSquaredError', metrics }, reading);
    const root = Math.sqrt(squares / 10);
    const { val_precision, val_recall } = BINARY;
    expect(found).toMatchObject(
      near({ val_precision, val_recall, val_r2Score: 1 - squares / 2.1, val_rmse: root }),
    );
    expect(found).toMatchObject(near({ loss: squares / 10, val_loss: squares / 10 }));
    expect(found).toMatchObject(
      near({ precision: val_precision, recall: val_recall, r2Score: 1 - squares / 2.1 }),
    );
    expect(await measure(column, marks, { loss: rmse }, reading)).toMatchObject(
      near({ val_loss: root }),
    );
  });

  test('for the scores that have a name', async () => {
    const loss = 'binaryCrossentropy';
    const found = await measure(column, marks, { loss }, { ...reading, ...asked(BINARY) });
    expect(found).toMatchObject(near(BINARY));
  });
});

const pairs = chances.map((chance) => [1 - chance, chance]);
const oneHot = marks.map((mark) => [1 - mark, mark]);
const logits = pairs.map((pair, row) => pair.map((chance) => Math.log(chance) + 3 * row));

test.each([
  ['one-hot rows', pairs, oneHot, 'categoricalCrossentropy'],
  ['class numbers', pairs, marks, 'sparseCategoricalCrossentropy'],
  ['logits', logits, oneHot, tf.losses.softmaxCrossEntropy],
  ['one logit', logits.map(([a, b]) => [b - a]), marks, tf.losses.sigmoidCrossEntropy],
  ['signs', logits.map(([a, b]) => [b - a]), marks.map((mark) => 2 * mark - 1), 'hinge'],
])('two classes score the same as %s', async (_, guesses, truth, loss) => {
  expect(await measure(guesses, truth, { loss }, asked(BINARY))).toMatchObject(near(BINARY));
});

test('several classes or labels give the mean over them', async () => {
  const guesses = [0, 0, 1, 2].map((pick) => [0, 1, 2].map((at) => (at === pick ? 0.8 : 0.1)));
  const ofClasses = { val_recall: (1 + 1 / 2 + 1) / 3, val_precision: 5 / 6, val_recall_1: 1 / 2 };
  const sparse = { loss: 'sparseCategoricalCrossentropy' };
  expect(await measure(guesses, [0, 1, 1, 2], sparse, asked(ofClasses))).toMatchObject(
    near(ofClasses),
  );
  const labels = guesses.map((row) => [1, Number(row[1] > 0.5), 1]);
  const ofLabels = { val_recall: (1 / 2 + 1 + 1 / 4) / 3, val_precision: 1 };
  const binary = { loss: 'binaryCrossentropy' };
  expect(await measure(guesses, labels, binary, asked(ofLabels))).toMatchObject(near(ofLabels));
});

test("the training rows' precision can be the goal, and counts neither validation nor evaluate", async () => {
  const validationData = [column, marks.map((mark) => 1 - mark)];
  const metric = (model, { x, y }) => model.evaluate(x, y)[0];
  const objectives = { precision: 'maximize' };
  const compile = { loss: 'meanSquaredError', metrics: ['precision', tf.metrics.recall] };
  const more = { validationData, metric, objectives, epochs: 2, batchSize: 1 };
  expect(await measure(column, marks, compile, more)).toMatchObject(
    near({ precision: 2 / 4, recall: 2 / 3, val_recall: 2 / 7 }),
  );
});

test("guessing each column's mean explains nothing, however far apart the columns lie", async () => {
  const truth = marks.map((mark) => [mark, 100 + mark]);
  const guesses = marks.map(() => [0.3, 100.3]);
  const found = await measure(
    guesses,
    truth,
    { loss: 'meanSquaredError' },
    { metric: 'val_r2Score' },
  );
  expect(found.val_r2Score).toBeCloseTo(0, 4);
});

test("a metric of one's own keeps its name", async () => {
  const precision = () => tf.scalar(7);
  const compile = { loss: 'meanSquaredError', metrics: [precision] };
  const more = { metric: () => ({ val_f1: 8 }), objectives: { val_f1: 'maximize' } };
  expect(
    await measure(
      column,
      chances.map((chance) => 9 * chance),
      compile,
      more,
    ),
  ).toMatchObject({
    val_precision: 7,
    val_f1: 8,
  });
});

test('a loss that is written for one batch size is given batches', async () => {
  const loss = (truth, guess) => truth.sub(guess).reshape([5]).abs();
  const more = { batchSize: 5, ...asked(BINARY) };
  const found = await measure(column, marks, { loss }, more);
  expect(found).toMatchObject(near({ val_loss: 0.3, ...BINARY }));
});

test.each([
  ['val_auc', marks.map(() => 1), 'needs targets that are classes, with rows in and outside'],
  ['val_f1', chances.map((chance) => 9 * chance), 'needs targets that are classes'],
  ['val_recall_2', marks, 'val_recall_2 cannot be worked out'],
  ['val_r2Score', marks.map(() => 1), 'not all the same'],
  ['f1', marks, "Unknown metric 'f1'. Choose from: val_loss, val_precision,"],
])('%s is refused where it would mean nothing', async (metric, truth, message) => {
  const compile = { loss: 'meanSquaredError', metrics: ['precision'] };
  await expect(measure(column, truth, compile, { metric })).rejects.toThrow(message);
});

test.each(['val_f1', 'val_auc', 'val_balanced_acc', 'val_recall_1'])(
  '%s is maximized',
  async (metric) => {
    const knownResults = [0, 2].map((score) => ({ params: { rate: 0.1 + score / 10 }, score }));
    const { best } = await tuneModel({
      ...options,
      budget: 1,
      noise: 'none',
      metric,
      knownResults,
      onTrial() {},
    });
    expect(best.mean).toBe(2);
  },
);

test('validationBatches reads the same rows at every batch size that is tuned', async () => {
  const validationData = tf.data.array(column.map((xs, row) => ({ xs, ys: marks[row] }))).repeat();
  const lossAt = async (size) => {
    const more = { validationData, validationBatches: 1, batchSize: () => size };
    return (await measure(column, marks, { loss: 'meanSquaredError' }, more)).val_loss;
  };
  expect(await lossAt(3)).toBe(await lossAt(8));
});

test('batches of sequences that differ in length are scored together', async () => {
  const batch = (values) => tf.tensor(values, [1, values.length, 1]);
  const sequences = tf.data.generator(function* () {
    for (const [from, to] of [
      [0, 2],
      [2, 4],
      [4, 7],
      [7, 10],
    ]) {
      yield { xs: batch(chances.slice(from, to)), ys: batch(marks.slice(from, to)) };
    }
  });
  const build = () => {
    const weights = [tf.eye(1)];
    const layer = tf.layers.dense({ inputShape: [null, 1], units: 1, useBias: false, weights });
    const model = tf.sequential({ layers: [layer] });
    model.compile({ optimizer: tf.train.sgd(0), loss: 'meanAbsoluteError' });
    return model;
  };
  const setup = { build, x: sequences, validationData: sequences, epochs: 1, ...asked(BINARY) };
  const val_loss = (0.15 + 0.4 + 0.3 + 1 / 3) / 4;
  expect((await trainModel(setup, { params: {} })).metrics).toMatchObject(
    near({ val_loss, ...BINARY }),
  );
});

test('the signal that ended a search does not stop trainModel', async () => {
  const given = { ...options, signal: AbortSignal.abort() };
  expect((await trainModel(given, { params: {} })).metrics.epoch).toBe(2);
});

describe('a stream without an end', () => {
  const endless = () =>
    tf.data.generator(function* () {
      for (;;) yield { xs: tf.ones([4, 2]), ys: tf.ones([4, 2]) };
    });
  const scorer = { metric: () => 1, direction: 'minimize' };

  test.for([
    ['validationBatches', { validationData: endless(), trialTimeout: 0.3 }, 'failed'],
    ['validationBatches', { validationData: endless(), timeLimit: 0.3, ...scorer }, 'running'],
    ['batchesPerEpoch', { x: endless(), y: undefined, timeLimit: 0.3 }, 'running'],
  ])('is cut short by a limit, and %s is named (%#)', async ([option, change, state], context) => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    context.onTestFinished(() => warn.mockRestore());
    const before = countTensors();
    const validationData = [options.x, options.y];
    const { trials } = await tuneModel({ ...options, validationData, budget: 1, ...change });
    expect(trials[0].state).toBe(state);
    expect(warn.mock.calls.join()).toContain(`If it never ends, give ${option}.`);
    await vi.waitFor(() => expect(countTensors()).toBe(before));
  });
});

test('an abort interrupts the validation of rows in memory', async () => {
  const controller = new AbortController();
  let batches = 0;
  const build = () => {
    const model = options.build();
    const predict = model.predictOnBatch.bind(model);
    model.predictOnBatch = (xs) => (++batches === 3 && controller.abort(), predict(xs));
    return model;
  };
  const setup = { ...options, build, batchSize: 1 };
  await expect(trainModel(setup, { params: {}, signal: controller.signal })).rejects.toThrow(
    'aborted',
  );
  expect(batches).toBe(3);
});
