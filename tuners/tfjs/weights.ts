import type { LayersModel, Tensor, Variable } from '@tensorflow/tfjs';
import { tf } from './host.js';
import { readValues } from './isolation/sandbox.js';

/** A copy of a model's weights that lives outside tfjs, and can go to another process. */
export type Weights = (Float32Array | Int32Array | Uint8Array)[];

/** In the order they were made, which unlike that of `model.weights` survives freezing a layer. */
export function variablesOf(model: LayersModel): Variable[] {
  return model.weights.map((weight) => weight.read() as Variable).sort((a, b) => a.id - b.id);
}

export async function readWeights(model: LayersModel): Promise<Weights> {
  return (await readValues(variablesOf(model))).map((values) => values.slice());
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

/** A single weight that is NaN or infinite spoils it. */
export function sumOfWeights({ trainableWeights }: LayersModel): Tensor {
  return tf.tidy(() =>
    trainableWeights.reduce<Tensor>(
      (sum, weight) => tf.add(sum, tf.sum(weight.read())),
      tf.scalar(0),
    ),
  );
}
