import type { TensorContainer } from '@tensorflow/tfjs';
import { checkFunction, checkInteger, isRecord } from '../../src/input/checks.js';
import { chooseBackend } from './backend.js';
import { tf } from './host.js';
import { Sandbox } from './isolation/sandbox.js';

/**
 * Gives a training loop of your own the back end, seeding and clean-up of `tuneModel`.
 *
 * While `work` runs, its `Math.random` is seeded, and so are tfjs's initializers, dropout and
 * shuffling. Afterwards every tensor, variable and optimizer that it made is disposed, even if it
 * threw. As with `tf.tidy`, what it returns or passes to `tf.keep` survives; unlike `tf.tidy`, it
 * may be asynchronous.
 *
 * @param trial A trial, or its seed.
 * @example
 * search.tell(trial, await tidyTrial(trial, () => train(trial.params)));
 */
export async function tidyTrial<T>(
  trial: number | { readonly seed: number },
  work: () => T | Promise<T>,
): Promise<T> {
  const seed = checkInteger('tidyTrial: the seed', isRecord(trial) ? trial.seed : trial, 0);
  checkFunction('tidyTrial: the second argument', work);
  await chooseBackend();
  const sandbox = new Sandbox(seed);
  let result: T | undefined;
  try {
    return (result = await sandbox.run(work));
  } finally {
    sandbox.dispose(tf.tensor_util.getTensorsInContainer(result as TensorContainer));
  }
}
