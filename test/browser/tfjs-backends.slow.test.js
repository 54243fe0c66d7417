import { expect, test } from 'vitest';
import { useTabs } from './tabs.js';
import { expectRight, onBackend } from '../tuners/tfjs/gradient-contract.js';
import { LAYERS } from '../tuners/tfjs/layer-cases.js';
import { testBackend } from './tfjs-contract.js';

/* global lib */

const open = useTabs('test/browser/tfjs.page.js', { gpu: true });

for (const backend of ['cpu', 'webgl', 'webgpu']) testBackend(open, backend);

test.each(['webgl', 'webgpu'])(
  'every layer is right on %s',
  async (backend) => {
    const tab = await open();
    expect(await tab.evaluate((name) => lib.tf.setBackend(name), backend)).toBe(true);
    for (const name of Object.keys(LAYERS)) {
      const results = await tab.evaluate((layer) => lib.checkLayer(layer, lib.tidyTrial), name);
      expectRight(name, results, await onBackend('cpu', name));
    }
  },
  600_000,
);
