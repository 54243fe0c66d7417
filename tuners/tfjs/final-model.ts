import type { LayersModel } from '@tensorflow/tfjs';
import type { TuneResult } from '../../src/study/types.js';
import type { BestWeights } from './best-weights.js';
import { restoreModel } from './build.js';
import { Divergence } from './fit.js';
import { scoreName, signOf } from './scoring/goal.js';
import { describeRetrained } from './staleness.js';
import type { Trainer } from './trainer.js';

/** The model of the recommended setting's best run: from memory, or trained again from its seed. */
export async function finalModel(
  { best, trials, ended }: TuneResult,
  trainer: Trainer,
  kept: BestWeights,
  warn: (message: string) => void,
): Promise<LayersModel | undefined> {
  if (!best) return undefined;
  const { setup } = trainer;
  const [name, sign] = [scoreName(setup), signOf(setup)];
  const [trial] = trials
    .filter(({ id }) => best.trialIds.includes(id))
    .sort((a, b) => sign * (a.score! - b.score!));
  const job = { params: trial.params, seed: trial.seed, signal: setup.signal };
  let outcome = kept.get(trial.id);
  // Another process may have run the trial again.
  if (outcome?.metrics[name] !== trial.score) outcome = undefined;
  if (!outcome?.weights && ended.reason === 'aborted') return undefined;
  try {
    outcome ??= (await trainer.train(job))!;
    const mismatch = describeRetrained(trial, name, outcome.metrics[name]);
    if (mismatch) warn(mismatch);
    return await restoreModel(setup, job, await trainer.finalWeights(job, outcome));
  } catch (error) {
    if (setup.signal?.aborted) return undefined;
    if (!(error instanceof Divergence)) throw error;
    warn(`The recommended setting gave no final model. ${error.message}`);
    return undefined;
  }
}
