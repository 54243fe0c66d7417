import { readdirSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as tf from '@tensorflow/tfjs';
import { expect, test } from 'vitest';
import { chooseBackend } from '../../../tuners/tfjs/node.js';
import { loadModel, saveModel } from '../../../tuners/tfjs/index.js';
import { classifier, EXPECTED_BACKEND, scratchFolder, weightsOf } from './tiny.js';

test('a saved model loads from its folder, its file or a URL', async (context) => {
  const folder = join(scratchFolder(context), 'a model');
  const model = classifier();
  await saveModel(classifier({ units: 9 }), folder);
  await saveModel(model, `file://${folder}`);
  expect(readdirSync(folder)).toEqual(['model.json', 'weights.bin']);
  for (const place of [folder, join(folder, 'model.json'), pathToFileURL(folder)]) {
    expect(weightsOf(await loadModel(place))).toEqual(weightsOf(model));
  }
});

test('a missing or damaged model is named', async (context) => {
  const folder = scratchFolder(context);
  const message = `Cannot load a model from ${join(folder, 'model.json')}`;
  await expect(loadModel(folder)).rejects.toThrow(message);
  await saveModel(classifier(), folder);
  truncateSync(join(folder, 'weights.bin'), 8);
  await expect(loadModel(folder)).rejects.toThrow(message);
  await expect(saveModel(undefined, folder)).rejects.toThrow('expected a tfjs model');
});

test.runIf(EXPECTED_BACKEND === 'tensorflow')('tfjs-node reads what is saved', async (context) => {
  await chooseBackend();
  const [folder, model] = [scratchFolder(context), classifier()];
  await saveModel(model, folder);
  const loaded = await tf.loadLayersModel(`file://${folder}/model.json`);
  expect(weightsOf(loaded)).toEqual(weightsOf(model));
});
