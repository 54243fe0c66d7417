import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import * as tf from '@tensorflow/tfjs';
import { expect, test } from 'vitest';
import { tuneModel } from '../../tuners/tfjs/index.js';
import { blankPage, useChromium } from '../browser/tabs.js';
import { options, scratchFolder, x } from '../tuners/tfjs/tiny.js';
import { accuracyIn, useExample } from './page.js';

const open = useChromium();
const addressOf = useExample();

test('the page tunes a network by itself, and reports on it', async () => {
  const tab = await open(addressOf('budget=2&epochs=2'));
  // Guessing would get 10% right.
  expect(await accuracyIn(tab)).toBeGreaterThan(50);
  await tab.frameLocator('iframe').locator('.facts', { hasText: '· 2 trials' }).waitFor();
});

test('a browser loads the model that tuneModel saved, and predicts the same', async (context) => {
  const saveTo = scratchFolder(context);
  const { model } = await tuneModel({ ...options, saveTo });
  const server = createServer(async ({ url }, response) =>
    response.end(await readFile(join(saveTo, basename(url))).catch(() => blankPage(''))),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  context.onTestFinished(() => server.close());

  const page = await open(`http://127.0.0.1:${server.address().port}/`);
  const path = createRequire(import.meta.url).resolve('@tensorflow/tfjs/dist/tf.es2017.min.js');
  await page.addScriptTag({ path });
  const predictions = await page.evaluate(async (rows) => {
    const { tf } = globalThis;
    await tf.setBackend('cpu');
    return [...(await tf.loadLayersModel('model.json')).predict(tf.tensor(rows)).dataSync()];
  }, x);
  const expected = [...model.predict(tf.tensor(x)).dataSync()];
  expect(predictions).toEqual(expected.map((value) => expect.closeTo(value, 5)));
});
