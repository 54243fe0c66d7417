import { access, constants, mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { io, LayersModel } from '@tensorflow/tfjs';
import { InputError, messageOf, show } from '../../../src/input/errors.js';
import { checkModel, encodeModel, MODEL_FILE, WEIGHTS_FILE } from '../model-format.js';
import { tf } from './tf.js';

/** A path, from either a path or the `file://` form that tfjs-node has taught people to write. */
function toPath(name: string, place: unknown): string {
  if (place instanceof URL && place.protocol === 'file:') return fileURLToPath(place);
  if (typeof place === 'string' && place && !/^(?!file:)\w+:\/\//.test(place)) {
    return place.replace(/^file:\/\//, '');
  }
  throw new InputError(`${name} must be a folder's path, such as './model', got ${show(place)}.`);
}

export async function prepareSave(place: unknown) {
  const folder = toPath('saveTo', place);
  try {
    await mkdir(folder, { recursive: true });
    await access(folder, constants.W_OK);
  } catch (error) {
    throw new InputError(`saveTo: cannot write to the folder ${folder} (${messageOf(error)}).`);
  }
  return (model: LayersModel) => saveModel(model, folder);
}

/**
 * Writes `model.json` and `weights.bin` into a folder, with or without tfjs-node. A browser reads
 * them with `tf.loadLayersModel('…/model.json')`.
 */
export async function saveModel(model: LayersModel, folder: string | URL): Promise<void> {
  checkModel(model);
  const path = toPath('saveModel: the folder', folder);
  const { json, weights } = await encodeModel(model);
  await mkdir(path, { recursive: true });
  // Both files are written in full before either replaces an earlier model's.
  const draft = (name: string) => join(path, `.${name}.${process.pid}`);
  await writeFile(draft(WEIGHTS_FILE), weights);
  await writeFile(draft(MODEL_FILE), json);
  for (const name of [WEIGHTS_FILE, MODEL_FILE]) await rename(draft(name), join(path, name));
}

/** Reads a saved model from its folder or its `model.json`, with or without tfjs-node. */
export async function loadModel(folder: string | URL): Promise<LayersModel> {
  const path = toPath('loadModel: the folder', folder);
  const file = path.endsWith('.json') ? path : join(path, MODEL_FILE);
  try {
    const json = JSON.parse(await readFile(file, 'utf8')) as io.ModelJSON;
    const artifacts = await tf.io.getModelArtifactsForJSON(json, async (groups) => {
      const names = groups.flatMap(({ paths }) => paths);
      const shards = await Promise.all(names.map((name) => readFile(join(dirname(file), name))));
      return [tf.io.getWeightSpecs(groups), new Uint8Array(Buffer.concat(shards)).buffer];
    });
    return await tf.loadLayersModel(tf.io.fromMemory(artifacts));
  } catch (cause) {
    throw new InputError(`Cannot load a model from ${file}: ${messageOf(cause)}`, { cause });
  }
}
