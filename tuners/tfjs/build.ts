import type { LayersModel, Optimizer } from '@tensorflow/tfjs';
import { isRecord } from '../../src/input/checks.js';
import { InputError, show } from '../../src/input/errors.js';
import type { AnyParams } from '../../src/space/types.js';
import { Sandbox } from './sandbox.js';
import { tf } from './host.js';
import type { TrainSetup } from './types.js';
import { variablesOf, type Weights, writeWeights } from './weights.js';

const used = new WeakSet<LayersModel | Optimizer>();

/** Calls the user's `build`, and makes sure that the model is a new one and compiled. */
export async function buildModel({ build }: TrainSetup, params: AnyParams): Promise<LayersModel> {
  const model: unknown = await build(params);
  if (!isRecord(model) || typeof model.fit !== 'function') {
    throw new InputError(`build must return a compiled LayersModel, got ${show(model)}.`);
  }
  const built = model as unknown as LayersModel;
  if (!built.optimizer) {
    throw new InputError('build must call model.compile({ optimizer, loss }) before it returns.');
  }
  // Plain SGD is the one optimizer that carries nothing over from a step to the next.
  const stateless = built.optimizer.getClassName() === 'SGD';
  for (const part of stateless ? [built] : [built, built.optimizer]) {
    if (used.has(part)) {
      const name = part === built ? 'model' : 'optimizer';
      throw new InputError(`build returned the same ${name} twice. Make a new one inside build.`);
    }
    used.add(part);
  }
  return built;
}

/**
 * Lends a new model to `use`, inside the caller's sandbox. `model.dispose()` is not called, as it
 * would also destroy layers shared with a model of the user's, such as a pretrained base. Those
 * get their weights back instead, so that every trial starts from the same ones.
 */
export async function withModel<T>(
  setup: TrainSetup,
  params: AnyParams,
  use: (model: LayersModel) => Promise<T>,
): Promise<T> {
  const model = await buildModel(setup, params);
  const variables = variablesOf(model);
  const initial = variables.map((variable) => tf.clone(variable));
  try {
    return await use(model);
  } finally {
    variables.forEach((variable, index) => {
      if (!variable.isDisposed) variable.assign(initial[index]);
    });
  }
}

/** A model with the given weights for the user to keep. Its `dispose` frees all that `build` made. */
export async function restoreModel(
  setup: TrainSetup,
  { params, seed }: { params: AnyParams; seed: number },
  weights: Weights,
): Promise<LayersModel> {
  const sandbox = new Sandbox(seed);
  try {
    const model = await sandbox.run(() => buildModel(setup, params));
    writeWeights(model, weights);
    const dispose = model.dispose.bind(model);
    model.dispose = () => {
      const result = dispose();
      if (result.refCountAfterDispose === 0) sandbox.dispose();
      return result;
    };
    return model;
  } catch (error) {
    sandbox.dispose();
    throw error;
  }
}
