import { expect, test } from 'vitest';

/* global lib */

/** What must hold on each of a page's back ends. */
export function testBackend(open, backend) {
  test(`a page tunes on ${backend}, repeatably, and neither side disturbs the other`, async () => {
    const tab = await open();
    const warnings = [];
    tab.on('console', (message) => message.type() === 'warning' && warnings.push(message.text()));
    const found = await tab.evaluate(async (backend) => {
      const { tf, tuneModel, trainModel, countTensors } = lib;
      await tf.setBackend(backend);
      const rows = { x: tf.tensor(lib.x), y: tf.tensor(lib.y) };
      const callbacks = { onBatchEnd: (_, { loss }) => losses.push(loss) };
      const options = { ...lib.options, ...rows, metric: 'val_auc', callbacks, budget: 4 };
      const [losses, counts, own] = [[], new Set(), []];

      // The page makes tensors and draws random numbers of its own all the while.
      const timer = setInterval(() => own.push(tf.scalar(Math.random())));
      const onTrial = () => counts.add(countTensors() - own.length);
      const { trials, model } = await tuneModel({ ...options, onTrial });
      clearInterval(timer);
      const again = await trainModel(options, trials[1]);
      for (const each of [model, again.model]) each.dispose();
      counts.add(countTensors() - own.length);
      return {
        backend: tf.getBackend(),
        counts: [...counts],
        own: [own.length > 0, own.some(({ isDisposed }) => isDisposed)],
        learned: Math.min(...losses) < losses[0],
        metrics: [trials[1].metrics, again.metrics],
      };
    }, backend);
    expect(found).toMatchObject({ backend, counts: [2], own: [true, false], learned: true });
    expect(found.metrics[1]).toEqual(found.metrics[0]);
    expect(warnings.filter((text) => /stosoo|synchronous/i.test(text))).toEqual([]);
  });
}
