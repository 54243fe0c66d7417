import { expect, test } from 'vitest';
import { useTabs } from './tabs.js';
import { testBackend } from './tfjs-contract.js';

/* global lib */

const open = useTabs('test/browser/tfjs.page.js');

testBackend(open, 'wasm');

test('training lets timers run, and needs no animation frame, as a hidden tab gets none', async () => {
  const tab = await open();
  await tab.addInitScript(() => (globalThis.requestAnimationFrame = () => 0));
  await tab.reload();
  const state = await tab.evaluate(async () => {
    class Timed extends lib.tf.Callback {
      async onTrainBegin() {
        setTimeout(() => (this.model.stopTraining = true), 300);
      }
    }
    const callbacks = [new Timed(), { onEpochEnd() {} }];
    const options = { ...lib.options, backend: 'cpu', budget: 1, epochs: 1e9, callbacks };
    return (await lib.tuneModel(options)).trials[0].state;
  });
  expect(state).toBe('complete');
});

test('runs and loops at once take turns, and get what each gets alone', async () => {
  const tab = await open();
  const { alone, together, left } = await tab.evaluate(async () => {
    const { tf } = lib;
    await tf.setBackend('cpu');
    const tune = async () => {
      const { trials, model } = await lib.tuneModel(lib.options);
      model.dispose();
      return trials.map(({ score }) => score);
    };
    const loop = () =>
      lib.tidyTrial(7, async () => {
        const weight = tf.variable(tf.randomNormal([]));
        await tf.nextFrame();
        return weight.add(tf.randomNormal([])).array();
      });
    const alone = [await tune(), await loop()];
    const together = await Promise.all([tune(), loop(), tune(), loop()]);
    return { alone, together, left: lib.countTensors() };
  });
  expect(together).toEqual([...alone, ...alone]);
  expect(left).toBe(0);
});

test('the model is saved in IndexedDB or downloaded, and what a page cannot do is named', async () => {
  const tab = await open();
  const downloads = [];
  tab.on('download', (download) => downloads.push(download.suggestedFilename()));
  const { weights, errors } = await tab.evaluate(async () => {
    const options = { ...lib.options, budget: 1, backend: 'cpu' };
    const { model } = await lib.tuneModel({ ...options, saveTo: 'indexeddb://best' });
    await lib.tuneModel({ ...options, saveTo: 'downloads://best' });
    const errors = [];
    for (const change of [
      { saveTo: 'folder' },
      { workers: 2 },
      { progress: true },
      { backend: 'tensorflow' },
      { backend: 'webgpu' },
    ]) {
      await lib.tuneModel({ ...options, ...change }).catch(({ message }) => errors.push(message));
    }
    return { weights: [model, await lib.loadModel('indexeddb://best')].map(lib.weightsOf), errors };
  });
  expect(weights[1]).toEqual(weights[0]);
  await expect.poll(() => downloads.toSorted()).toEqual(['best.json', 'best.weights.bin']);
  expect(errors).toEqual(
    [
      "saveTo cannot be 'folder' in a browser. Use 'indexeddb://NAME'",
      'workers: a page cannot',
      'progress: a page has no terminal',
      'it needs Node',
      "backend: 'webgpu' cannot be used",
    ].map((text) => expect.stringContaining(text)),
  );
});

test('a Web Worker tunes, and hands its model to the page through IndexedDB', async () => {
  const tab = await open();
  const { sent, loaded } = await tab.evaluate(async () => {
    async function work() {
      const options = { ...lib.options, backend: 'cpu' };
      const { model } = await lib.tuneModel({ ...options, saveTo: 'indexeddb://made' });
      const refused = await lib.tuneModel({ ...options, saveTo: 'downloads://x' }).catch(String);
      return { weights: lib.weightsOf(model), refused };
    }
    const code = `importScripts('${origin}/lib.js'); (${work})().catch(String).then(postMessage);`;
    const worker = new Worker(URL.createObjectURL(new Blob([code])));
    const { data: sent } = await new Promise((resolve) => (worker.onmessage = resolve));
    await lib.tf.setBackend('cpu');
    return { sent, loaded: await lib.loadModel('indexeddb://made').then(lib.weightsOf, String) };
  });
  expect(sent).toEqual({
    weights: loaded,
    refused: expect.stringContaining('outside a Web Worker'),
  });
});
