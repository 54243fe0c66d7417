import type { LayersModel, Optimizer } from '@tensorflow/tfjs';
import { isRecord } from '../../src/input/checks.js';
import { InputError, show } from '../../src/input/errors.js';
import type { AnyParams } from '../../src/space/types.js';
import { copyOf } from '../../src/space/values.js';
import { detach } from './isolation/detach.js';
import { Loan } from './isolation/loan.js';
import { Sandbox } from './isolation/sandbox.js';
import type { TrainSetup } from './types.js';
import { type Weights, writeWeights } from './weights.js';

const used = new WeakSet<LayersModel | Optimizer>();

/** Calls the user's `build`, and makes sure that the model is a new one and compiled. */
async function buildModel({ build }: TrainSetup, params: AnyParams): Promise<LayersModel> {
  const model: unknown = await build(copyOf(params));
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
 * would also destroy layers that are borrowed from a model of the user's. Those are put back as they
 * were instead, so that every trial starts from the same ones.
 */
export async function withModel<T>(
  setup: TrainSetup,
  params: AnyParams,
  use: (model: LayersModel, loan: Loan) => T | Promise<T>,
): Promise<T> {
  const loan = new Loan();
  try {
    const model = await buildModel(setup, params);
    loan.save(model);
    return await use(model, loan);
  } finally {
    loan.giveBack();
  }
}

const sandboxes = new WeakMap<LayersModel, Sandbox>();

/** A model with the given weights for the user to keep. It shares no layer with any other. */
export async function restoreModel(
  setup: TrainSetup,
  { params, seed }: { params: AnyParams; seed: number },
  weights: Weights,
): Promise<LayersModel> {
  const sandbox = new Sandbox(seed);
  try {
    const restored = await sandbox.run(() =>
      withModel(setup, params, (model, loan) => {
        writeWeights(model, weights);
        return detach(model, loan);
      }),
    );
    sandboxes.set(restored, sandbox);
    return Object.assign(restored, { dispose });
  } catch (error) {
    sandbox.dispose();
    throw error;
  }
}

/** Frees all else that `build` made too. It goes by `this`, as the model may be a later one's base. */
function dispose(this: LayersModel) {
  const result = (Object.getPrototypeOf(this) as LayersModel).dispose.call(this);
  if (result.refCountAfterDispose === 0) sandboxes.get(this)?.dispose();
  return result;
}
