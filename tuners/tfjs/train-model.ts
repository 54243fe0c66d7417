import { checkInteger, checkKeys, isRecord } from '../../src/input/checks.js';
import { InputError, show } from '../../src/input/errors.js';
import type { AnyParams } from '../../src/space/types.js';
import { chooseBackend } from './backend.js';
import { restoreModel } from './build.js';
import { checkTrainSetup, MODEL_OPTIONS } from './options.js';
import { scoreName } from './scoring/goal.js';
import { Trainer } from './trainer.js';
import type { TrainedModel, TrainSetup, TuneModelOptions } from './types.js';

/** The options of `tuneModel` that are about the search, which are accepted and not used. */
type Unused = Partial<Record<Exclude<keyof TuneModelOptions, keyof TrainSetup>, unknown>>;

/**
 * Trains one model to the end, exactly as `tuneModel` does. Given a stored trial, it gets the same
 * score and weights again on the same back end. Rejects if training diverges.
 *
 * @param options The options of `tuneModel`. Those about the search may be left out.
 * @param trial A trial, or any `{ params }`, whose seed is then 0. Its `signal` interrupts training.
 * @example
 * const { model, score } = await trainModel(options, trials[7]);
 */
export async function trainModel<P>(
  options: TrainSetup<P> & Unused,
  trial: { params: NoInfer<P>; seed?: number; signal?: AbortSignal },
): Promise<TrainedModel> {
  const setup = options as unknown as TrainSetup;
  checkKeys('trainModel', setup, MODEL_OPTIONS);
  checkTrainSetup(setup);
  if (!isRecord(trial) || !isRecord(trial.params)) {
    throw new InputError(`trainModel: expected a trial or { params }, got ${show(trial)}.`);
  }
  const job = {
    params: trial.params as AnyParams,
    seed: checkInteger('seed', trial.seed ?? 0, 0),
    signal: trial.signal,
  };
  await chooseBackend(setup);

  const trainer = new Trainer(setup);
  const outcome = (await trainer.train(job))!;
  const { metrics } = outcome;
  const model = await restoreModel(setup, job, await trainer.finalWeights(job, outcome));
  return { model, score: metrics[scoreName(setup)], metrics };
}
