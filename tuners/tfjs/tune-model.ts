import { checkKeys } from '../../src/input/checks.js';
import { InputError, show } from '../../src/input/errors.js';
import { createSearch } from '../../src/search/create.js';
import type { Budget } from '../../src/search/types.js';
import { printWarning } from '../../src/search/warnings.js';
import type { AnyParams, AnySpace, Params } from '../../src/space/types.js';
import { SetupError } from '../../src/study/run/errors.js';
import type { TunerTrial } from '../../src/study/run/executor.js';
import { runTuning, type Tuner, type TuningOptions } from '../../src/study/run/tuning.js';
import { chooseBackend } from './backend.js';
import { BestWeights } from './best-weights.js';
import { finalModel } from './final-model.js';
import { host } from './host.js';
import { checkTrainSetup, MODEL_OPTIONS, storedSettings, TRAIN_OPTIONS } from './options.js';
import { meetsLimits, objectivesOf, scoreName, signOf } from './scoring/goal.js';
import { describeChanges } from './staleness.js';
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
export async function tuneModel<const S extends AnySpace>(
  options: TuneModelOptions<S>,
): Promise<TuneModelResult<Params<S>>> {
  checkKeys('tuneModel', options, MODEL_OPTIONS);
  const result = await host.showProgress(options as unknown as TuneModelOptions, runModelTuning);
  return result as TuneModelResult<Params<S>>;
}

/** `tuneModel`'s options as the command line gives them, where the budget has a default. */
export type ModelTuningOptions = Omit<TuneModelOptions, 'budget'> & { budget?: Budget };

export interface ModelTuner extends Omit<Tuner, 'onMessage' | 'inProcess' | 'prepare'> {
  /** The caller trains a final model of its own, so none is returned. */
  withoutModel?: boolean;
}

/** `tuneModel`, with the hooks of `runTuning` and no display of progress. */
export async function runModelTuning(
  options: ModelTuningOptions,
  tuner: ModelTuner = {},
): Promise<TuneModelResult> {
  checkKeys('tuneModel', options, MODEL_OPTIONS);
  checkTrainSetup(options);
  const { progress = false } = options;
  if (typeof progress !== 'boolean') {
    throw new InputError(`progress must be true or false, got ${show(progress)}.`);
  }
  const params = middleSetting(options);
  const trainer = new Trainer(options);
  const objectives = await objectivesFor(trainer, params);
  const { onWarning: warn = printWarning } = tuner;
  const kept = new BestWeights();
  let save: Awaited<ReturnType<typeof prepareSave>>;

  const run = Object.entries(options).filter(([key]) => !TRAIN_OPTIONS.includes(key));
  const objective = (_: unknown, trial: TunerTrial<AnyParams>) => runTrial(trainer, trial);
  const result = await runTuning(
    host.platform,
    { ...Object.fromEntries(run), objectives, objective } as unknown as TuningOptions,
    {
      ...tuner,
      settings: { ...storedSettings(options), ...tuner.settings },
      yields: true,
      async prepare() {
        const fingerprints = await rehearse(trainer, params);
        save = await prepareSave(options);
        return { sources: { ...fingerprints, ...tuner.sources } };
      },
      async onOpen(study) {
        const changes = await describeChanges(study, trainer);
        if (changes) warn(changes);
        await tuner.onOpen?.(study);
      },
      onMessage(message, { id }) {
        const outcome = message as Outcome;
        const score = signOf(options) * outcome.metrics[scoreName(options)];
        const rank = meetsLimits(options, outcome.metrics) ? score : Number.MAX_VALUE;
        if (Number.isFinite(rank)) kept.add({ ...outcome, id, rank });
      },
    },
  );

  const model = tuner.withoutModel ? undefined : await finalModel(result, trainer, kept, warn);
  if (model && !host.platform.isWorker) await save?.(model);
  return { ...result, model };
}

/** The setting to rehearse with. It follows from the space alone, so its model is the same each time. */
function middleSetting({ space, constraint, tryFirst }: ModelTuningOptions): AnyParams {
  const options = { space, constraint, direction: 'minimize', budget: 1, seed: 0 } as const;
  const ask = (more: object) => createSearch({ ...options, ...more }).ask()?.params;
  try {
    return ask({ algorithm: 'soo' }) ?? ask({ tryFirst })!;
  } catch {
    // A narrow constraint may be met only by the user's own settings.
    return ask({ tryFirst })!;
  }
}

async function objectivesFor(trainer: Trainer, params: AnyParams) {
  try {
    return objectivesOf(trainer.setup);
  } catch (error) {
    // A name that implies no direction is most often misspelt, which only the model can tell.
    await rehearse(trainer, params);
    throw error;
  }
}

/** Finds a mistake in the set-up before a study is stored under it. Resolves to its fingerprints. */
async function rehearse(trainer: Trainer, params: AnyParams): Promise<Record<string, string>> {
  await chooseBackend(trainer.setup);
  try {
    return await trainer.check({ params, seed: 0, signal: trainer.setup.signal });
  } catch (error) {
    // Any other error may be this setting's alone. If it is not, the first trials will show it.
    if (error instanceof InputError) throw error;
    return {};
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
    if (!outcome) return undefined;
    const { metrics, weights, info } = outcome;
    trial.send({ metrics, weights });
    return { ...info, ...metrics };
  } catch (error) {
    throw error instanceof InputError ? new SetupError(error.message) : error;
  }
}
