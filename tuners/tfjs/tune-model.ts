import type { LayersModel } from '@tensorflow/tfjs';
import { checkKeys } from '../../src/input/checks.js';
import { InputError } from '../../src/input/errors.js';
import { createSearch } from '../../src/search/create.js';
import type { Budget, Direction } from '../../src/search/types.js';
import type { AnyParams, Params, Space } from '../../src/space/types.js';
import { SetupError } from '../../src/study/run/errors.js';
import type { TunerTrial } from '../../src/study/run/executor.js';
import { runTuning, type Tuner, type TuningOptions } from '../../src/study/run/tuning.js';
import type { TuneResult } from '../../src/study/types.js';
import { BestWeights } from './best-weights.js';
import { restoreModel } from './build.js';
import { Divergence } from './fit.js';
import { meetsLimits, objectivesOf, scoreName } from './goal.js';
import { host } from './host.js';
import { checkTrainSetup, MODEL_OPTIONS, storedSettings, TRAIN_OPTIONS } from './options.js';
import { type Outcome, Trainer } from './trainer.js';
import type { TuneModelOptions, TuneModelResult } from './types.js';

/**
 * Tunes a tfjs model: for each trial it builds, fits, reads the validation metric and disposes.
 * Poor trials are stopped early. Storage, resuming and workers are as in `tune`.
 *
 * @example
 * const { best, model } = await tuneModel({
 *   space: { learningRate: float(1e-5, 1, { log: true }) },
 *   budget: 40,
 *   build: ({ learningRate }) => makeAndCompile(learningRate),
 *   x,
 *   y,
 *   epochs: 30,
 * });
 */
export function tuneModel<const S extends Space>(
  options: TuneModelOptions<S>,
): Promise<TuneModelResult<Params<S>>> {
  const result = runModelTuning(options as unknown as TuneModelOptions);
  return result as Promise<TuneModelResult<Params<S>>>;
}

/** `tuneModel`'s options as the command line gives them, where the budget has a default. */
export type ModelTuningOptions = Omit<TuneModelOptions, 'budget'> & { budget?: Budget };

/** `tuneModel`, with the hooks of `runTuning`. */
export async function runModelTuning(
  options: ModelTuningOptions,
  tuner: Omit<Tuner, 'onMessage' | 'inProcess'> = {},
): Promise<TuneModelResult> {
  checkKeys('tuneModel', options, MODEL_OPTIONS);
  checkTrainSetup(options);
  const params = anySetting(options);
  await host.chooseBackend(options);
  const trainer = new Trainer(options);
  await rehearse(trainer, params);
  const objectives = objectivesOf(options);
  const save = await prepareSave(options);

  const name = scoreName(options);
  const sign = signOf(objectives[name]);
  const kept = new BestWeights();
  const run = Object.entries(options).filter(([key]) => !TRAIN_OPTIONS.includes(key));
  const objective = (_: unknown, trial: TunerTrial<AnyParams>) => runTrial(trainer, trial);
  const result = await runTuning(
    host.platform,
    { ...Object.fromEntries(run), objectives, objective } as unknown as TuningOptions,
    {
      ...tuner,
      settings: { ...storedSettings(options), ...tuner.settings },
      onMessage(message, { id }) {
        const { metrics, weights } = message as Required<Outcome>;
        const rank = meetsLimits(options, metrics) ? sign * metrics[name] : Number.MAX_VALUE;
        if (Number.isFinite(rank)) kept.add({ id, rank, weights });
      },
    },
  );

  const model = await recommendedModel(options, result, trainer, kept);
  if (model && !host.platform.isWorker) await save?.(model);
  return { ...result, model };
}

const signOf = (direction: Direction) => (direction === 'minimize' ? 1 : -1);

function anySetting({ space, constraint, tryFirst }: ModelTuningOptions): AnyParams {
  const goal = { direction: 'minimize', budget: 1, seed: 0 } as const;
  return createSearch({ space, constraint, tryFirst, ...goal }).ask()!.params;
}

/** Finds a mistake in the set-up before a study is stored under it. */
async function rehearse(trainer: Trainer, params: AnyParams): Promise<void> {
  try {
    await trainer.check({ params, seed: 0 });
  } catch (error) {
    // Any other error may be this setting's alone. If it is not, the first trials will show it.
    if (error instanceof InputError) throw error;
  }
}

/** Finds out now, not after a night of training, that the model could not be saved. */
async function prepareSave({ saveTo, objectives = {} }: ModelTuningOptions) {
  if (saveTo === undefined) return undefined;
  if (Object.keys(objectives).length > 1) {
    throw new InputError(
      'saveTo: with several objectives there is no single best model. Pick a setting from ' +
        '`front`, then use trainModel and saveModel.',
    );
  }
  return host.prepareSave(saveTo);
}

async function runTrial(trainer: Trainer, trial: TunerTrial<AnyParams>) {
  try {
    const outcome = await trainer.train(trial);
    if (outcome?.weights) trial.send(outcome);
    return outcome?.metrics;
  } catch (error) {
    throw error instanceof InputError ? new SetupError(error.message) : error;
  }
}

/** The model of the recommended setting's best run: from memory, or trained again from its seed. */
async function recommendedModel(
  options: ModelTuningOptions,
  { best, trials, ended }: TuneResult,
  trainer: Trainer,
  kept: BestWeights,
): Promise<LayersModel | undefined> {
  if (!best) return undefined;
  const sign = signOf(objectivesOf(options)[scoreName(options)]);
  const [trial] = trials
    .filter(({ id }) => best.trialIds.includes(id))
    .sort((a, b) => sign * (a.score! - b.score!));
  const { signal } = options;
  try {
    const job = { params: trial.params, seed: trial.seed, signal };
    const held = kept.get(trial.id);
    if (!held && ended.reason === 'aborted') return undefined;
    const weights = held ?? (await trainer.finalWeights(job, trial.metrics));
    return await restoreModel(options, job, weights);
  } catch (error) {
    if (signal?.aborted) return undefined;
    if (!(error instanceof Divergence)) throw error;
    console.error(`stosoo: the recommended setting gave no final model. ${error.message}`);
    return undefined;
  }
}
