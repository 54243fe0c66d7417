import * as tf from '@tensorflow/tfjs';
import { expect, test } from 'vitest';
import { trainModel, tuneModel } from '../../../tuners/tfjs/index.js';
import { countTensors, options, runScript, setup, x } from './tiny.js';

test('tensors and the heap stay flat over 200 trials, however they end', async () => {
  const { stdout } = await runScript(
    `import * as tf from '@tensorflow/tfjs';
    import { choice } from 'stosoo';
    import { tuneModel } from 'stosoo/tfjs';

    const faults = ['none', 'rate', 'build', 'loss', 'gradient', 'batch', 'epoch', 'score'];
    const failIf = (params, fault) => { if (params.fault === fault) throw new Error(fault); };
    const noGradient = tf.customGrad((t) => ({ value: t.clone(), gradFunc: () => failIf({}) }));
    class Thrower extends tf.Callback {
      constructor(params) { super(); this.given = params; }
      async onBatchEnd() { failIf(this.given, 'batch'); }
      async onEpochEnd() { failIf(this.given, 'epoch'); }
    }
    function build(params) {
      const optimizer = tf.train[params.optimizer](params.fault === 'rate' ? 1e39 : params.rate, 0.9);
      const model = tiny.classifier({ optimizer });
      tf.ones([100]);
      failIf(params, 'build');
      const loss = (truth, guess) => {
        failIf(params, 'loss');
        return tf.losses.meanSquaredError(truth, params.fault === 'gradient' ? noGradient(guess) : guess);
      };
      model.compile({ optimizer, loss, metrics: ['accuracy'] });
      return model;
    }

    const [tensors, heap] = [new Set(), []];
    const x = tf.tensor(tiny.x);
    const { trials, model } = await tuneModel({
      ...tiny.options,
      x,
      build,
      space: { ...tiny.options.space, fault: choice(faults), optimizer: choice(['sgd', 'momentum', 'adam']) },
      tryFirst: [{ rate: 0.1, fault: 'none', optimizer: 'momentum' }],
      budget: 200,
      earlyStopping: { grace: 1 },
      callbacks: (params) => new Thrower(params),
      metric: (model, rows) => (failIf(rows.params, 'score'), model.predict(rows.x).sub(rows.y).abs().mean()),
      direction: 'minimize',
      onTrial({ trial }) {
        tensors.add(tiny.countTensors());
        if (trial.id % 100 === 0) gc(), heap.push(process.memoryUsage().heapUsed);
      },
    });
    model.dispose();
    tensors.add(tiny.countTensors());
    const states = [...new Set(trials.map(({ state }) => state))].sort();
    console.log(JSON.stringify({ tensors: [...tensors], growth: heap[1] - heap[0], states, sum: x.sum().arraySync() }));`,
    { flags: ['--expose-gc'] },
  );
  const { tensors, growth, states, sum } = JSON.parse(stdout);
  expect(states).toEqual(['complete', 'failed', 'stopped']);
  expect(tensors).toEqual([1]);
  expect(growth).toBeLessThan(3e6);
  expect(sum).toBeCloseTo(
    x.flat().reduce((a, b) => a + b),
    3,
  );
});

test('recurrent layers leave no dropout masks behind', async () => {
  const build = () => {
    const cell = {
      units: 2,
      dropout: 0.2,
      recurrentDropout: 0.2,
      recurrentInitializer: 'glorotUniform',
    };
    const model = tf.sequential({
      layers: [
        tf.layers.reshape({ inputShape: [2], targetShape: [2, 1] }),
        tf.layers.bidirectional({ layer: tf.layers.gru({ ...cell, returnSequences: true }) }),
        tf.layers.lstm(cell),
      ],
    });
    model.compile({ optimizer: 'sgd', loss: 'meanSquaredError' });
    return model;
  };
  const before = countTensors();
  (await trainModel({ ...setup, build, epochs: 1 }, { params: {} })).model.dispose();
  expect(countTensors()).toBe(before);
});

test('two runs at once do not disturb each other', async () => {
  const scores = async () => (await tuneModel(options)).trials.map(({ score }) => score);
  const alone = await scores();
  expect(await Promise.all([scores(), scores()])).toEqual([alone, alone]);
});
