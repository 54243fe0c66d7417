import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import * as tf from '@tensorflow/tfjs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { tuneModel } from '../../tuners/tfjs/index.js';
import { launchChromium } from '../chromium.js';
import { options, scratchFolder, x } from '../tuners/tfjs/tiny.js';

let browser;
beforeAll(async () => (browser = await launchChromium()));
afterAll(() => browser.close());

test('the page tunes a network by itself', async ({ onTestFinished }) => {
  const server = spawn(process.execPath, ['examples/browser/serve.js', '0']);
  onTestFinished(() => server.kill());
  const [address] = String(await once(server.stdout, 'data')).match(/http\S+/);

  const page = await browser.newPage();
  const problems = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
  expect((await page.goto(`${address}?budget=4&epochs=2`)).ok()).toBe(true);
  const verdict = await page.getByText('Best:').textContent({ timeout: 100_000 });

  expect(problems).toEqual([]);
  expect(await page.locator('tbody tr').count()).toBe(4);
  // Guessing would give a loss of ln 10, or 2.3.
  expect(Number(verdict.match(/about (\d+\.\d+)/)[1])).toBeLessThan(2);
});

test('a browser loads the model that tuneModel saved, and predicts the same', async (context) => {
  const saveTo = scratchFolder(context);
  const { model } = await tuneModel({ ...options, saveTo });
  const server = createServer(async ({ url }, response) =>
    response.end(await readFile(join(saveTo, basename(url))).catch(() => '<!doctype html>')),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  context.onTestFinished(() => server.close());

  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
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
