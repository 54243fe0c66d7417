import * as tf from '@tensorflow/tfjs';
import { beforeAll, describe, expect, test } from 'vitest';
import { chooseBackend, trainModel, tuneModel } from '../../../tuners/tfjs/node.js';
import { countTensors, options, weightsOf, x, y } from './tiny.js';

beforeAll(() => chooseBackend());

const { layers } = tf;
const dense = (more) => layers.dense({ inputShape: [2], units: 3, ...more });
const head = () => layers.dense({ units: 2, activation: 'softmax' });

/** Neither registered nor able to describe itself, and with a private field and a closure. */
class Scale extends layers.Layer {
  static className = 'Scale';
  #factor;
  times = (input) => input.mul(this.#factor.read());
  build() {
    this.#factor = this.addWeight('factor', [], 'float32', tf.initializers.ones());
  }
  call([input]) {
    return this.times(input);
  }
}

const onTop = (base) => tf.model({ inputs: base.inputs, outputs: head().apply(base.outputs[0]) });
const nested = (base) => tf.sequential({ layers: [base, head()] });
const applied = (base) => {
  const inputs = tf.input({ shape: [2] });
  return tf.model({ inputs, outputs: head().apply(base.apply(inputs)) });
};
const frozen = (base) => ((base.trainable = false), applied(base));
const recurrent = () => [
  layers.reshape({ inputShape: [2], targetShape: [2, 1] }),
  layers.bidirectional({ layer: layers.gru({ units: 2, recurrentInitializer: 'glorotUniform' }) }),
];

const predict = (model) => tf.tidy(() => model.predict(tf.tensor(x)).arraySync());
const lossOf = (model) => tf.tidy(() => model.evaluate(tf.tensor(x), tf.tensor(y)).arraySync());
async function trainOn(model) {
  const rows = [tf.tensor(x), tf.tensor(y)];
  await model.fit(...rows, { verbose: 0 });
  tf.dispose(rows);
  model.optimizer.dispose();
}
const stateOf = (base) => ({
  weights: weightsOf(base),
  layers: [base, ...base.layers].map((layer) => [
    layer.trainable,
    layer.inboundNodes.length,
    layer.outboundNodes.length,
  ]),
});

function setupOf(base, join) {
  const build = ({ rate = 0.1 }) => {
    const model = join(base);
    model.compile({ optimizer: tf.train.adam(rate), loss: 'categoricalCrossentropy' });
    return model;
  };
  return { ...options, budget: 2, build, validationData: [x, y] };
}

describe.each([
  ['its layers', onTop, () => [dense({ kernelRegularizer: 'l1l2' }), layers.batchNormalization()]],
  ['a layer of a sequence', nested, () => [dense({ kernelConstraint: 'maxNorm' })]],
  ['a function', applied, () => [dense(), new Scale({})]],
  ['a frozen function', frozen, () => [dense(), layers.batchNormalization()]],
  ['recurrent layers', onTop, recurrent],
  [
    'layers without weights',
    onTop,
    () => [layers.activation({ inputShape: [2], activation: 'tanh' })],
  ],
])('a base model that is used as %s', (_, join, makeLayers) => {
  test('is left as it was, and shares nothing with the models that are returned', async () => {
    const before = countTensors();
    const base = tf.sequential({ layers: makeLayers() });
    const [state, guesses] = [stateOf(base), predict(base)];
    const setup = setupOf(base, join);

    const { best, trials, model } = await tuneModel(setup);
    const other = await trainModel(setup, trials[0]);
    expect(other.score).toBe(trials[0].score);
    await trainOn(other.model);
    other.model.dispose();
    expect(stateOf(base)).toEqual(state);
    expect(predict(base)).toEqual(guesses);

    base.dispose();
    expect(lossOf(model)).toBeCloseTo(best.mean, 6);
    const trained = weightsOf(model);
    await trainOn(model);
    expect(weightsOf(model)).not.toEqual(trained);
    model.dispose();
    expect(countTensors()).toBe(before);
  });
});

test('a returned model can be the base of the next, and is saved whole', async () => {
  const base = tf.sequential({ layers: [dense()] });
  const first = (await trainModel(setupOf(base, onTop), { params: {} })).model;
  const guesses = predict(first);
  const { model } = await trainModel(setupOf(first, applied), { params: {} });
  let saved;
  await model.save(tf.io.withSaveHandler((artifacts) => (saved = artifacts)));
  expect(predict(await tf.loadLayersModel(tf.io.fromMemory(saved)))).toEqual(predict(model));
  model.dispose();
  expect(predict(first)).toEqual(guesses);
});

test('two runs at once may share a frozen base, but not one that they train', async () => {
  const twice = (join) => {
    const setup = setupOf(tf.sequential({ layers: [dense()] }), join);
    return Promise.allSettled([1, 2].map(() => trainModel(setup, { params: {} })));
  };
  const [first, second] = await twice(onTop);
  expect(first.status).toBe('fulfilled');
  expect(second.reason.message).toContain('Two runs at once would train the same base');
  const scores = (await twice(frozen)).map(({ value }) => value.score);
  expect(scores[1]).toBe(scores[0]);
});
