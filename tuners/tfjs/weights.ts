import type { LayersModel, Variable } from '@tensorflow/tfjs';
import { tf } from './host.js';

/** A copy of a model's weights that lives outside tfjs, and can go to another process. */
export type Weights = (Float32Array | Int32Array | Uint8Array)[];

/** In the order they were made, which unlike that of `model.weights` survives freezing a layer. */
export function variablesOf(model: LayersModel): Variable[] {
  return model.weights.map((weight) => weight.read() as Variable).sort((a, b) => a.id - b.id);
}

export async function readWeights(model: LayersModel): Promise<Weights> {
  return Promise.all(variablesOf(model).map(async (variable) => (await variable.data()).slice()));
}

/** Unlike `model.setWeights`, this applies no constraint a second time. */
export function writeWeights(model: LayersModel, weights: Weights): void {
  const variables = variablesOf(model);
  if (variables.length !== weights.length) {
    throw new Error('build made two different models from the same params and seed.');
  }
  tf.tidy(() => {
    variables.forEach((variable, index) => {
      variable.assign(tf.tensor(weights[index], variable.shape, variable.dtype));
    });
  });
}

/** Whether any weight is NaN or infinite: a single one of those spoils the sum. */
export function hasDiverged(model: LayersModel): boolean {
  return tf.tidy(() => {
    const sums = model.trainableWeights.map((weight) => tf.sum(weight.read()));
    return sums.length > 0 && !Number.isFinite(tf.addN(sums).dataSync()[0]);
  });
}
