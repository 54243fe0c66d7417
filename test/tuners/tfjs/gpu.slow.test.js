import { expect, test } from 'vitest';
import { useTabs } from '../../browser/tabs.js';
import { expectRight, onBackend } from './gradient-contract.js';
import { LAYERS } from './layer-cases.js';
import { testBackend } from './page-contract.js';

/* global lib */

const open = useTabs('test/tuners/tfjs/in-page.js', { gpu: true });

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
