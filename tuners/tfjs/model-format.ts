import type { io, LayersModel } from '@tensorflow/tfjs';
import { tf } from './host.js';

export const MODEL_FILE = 'model.json';
export const WEIGHTS_FILE = 'weights.bin';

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
