import type { io, LayersModel } from '@tensorflow/tfjs';
import { InputError, show } from '../../src/input/errors.js';
import { tf } from './host.js';

export const MODEL_FILE = 'model.json';
export const WEIGHTS_FILE = 'weights.bin';

export function checkModel(model: unknown): void {
  if (typeof (model as Partial<LayersModel> | undefined)?.save !== 'function') {
    throw new InputError(`saveModel: expected a tfjs model, got ${show(model)}.`);
  }
}

/** The contents of the two files of tfjs's standard layers format. */
export async function encodeModel(model: LayersModel) {
  let files = { json: '', weights: new Uint8Array() };
  const encode = (artifacts: io.ModelArtifacts) => {
    const { weightData, weightSpecs, ...description } = artifacts;
    const weightsManifest = [{ paths: [WEIGHTS_FILE], weights: weightSpecs }];
    files = {
      json: JSON.stringify({ ...description, weightsManifest }),
      weights: new Uint8Array(tf.io.CompositeArrayBuffer.join(weightData)),
    };
    return Promise.resolve({ modelArtifactsInfo: tf.io.getModelArtifactsInfoForJSON(artifacts) });
  };
  await model.save(tf.io.withSaveHandler(encode));
  return files;
}
