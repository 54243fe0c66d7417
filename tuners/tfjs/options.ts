import { checkFunction, checkInteger, checkOneOf, isRecord } from '../../src/input/checks.js';
import { InputError, show } from '../../src/input/errors.js';
import type { AnyParams } from '../../src/space/types.js';
import { copyOf } from '../../src/space/values.js';
import type { TunerSettings } from '../../src/study/events.js';
import { STUDY_OPTIONS } from '../../src/study/opening.js';
import { RUN_OPTIONS } from '../../src/study/run/tuning.js';
import { isStream } from './data/datasets.js';
import { BACKENDS } from './types.js';
import type { FitCallback, FitSetup, TrainSetup, TuneModelOptions } from './types.js';

const FIT_KEYS = [
  'epochs',
  'batchSize',
  'callbacks',
  'classWeight',
  'shuffle',
  'verbose',
  'batchesPerEpoch',
  'validationBatches',
] as const satisfies (keyof FitSetup)[];

/** The options that this tuner acts on itself. It passes the others on to the study. */
export const TRAIN_OPTIONS: readonly string[] = [
  'build',
  'x',
  'y',
  'validationData',
  'validationSplit',
  'folds',
  'splitSeed',
  'metric',
  'direction',
  'objectives',
  'scoreEpoch',
  'backend',
  'saveTo',
  'progress',
  ...FIT_KEYS,
] satisfies (keyof TuneModelOptions)[];

export const MODEL_OPTIONS = [...new Set([...TRAIN_OPTIONS, ...STUDY_OPTIONS, ...RUN_OPTIONS])];

export const DEFAULT_SPLIT = 0.2;
const BATCH_SIZE = 32;
const MAX_FOLDS = 100;

/** Checks all that can be checked without building a model. */
export function checkTrainSetup(setup: TrainSetup): void {
  const { build, metric, objectives, scoreEpoch, backend, splitSeed } = setup;
  checkFunction('build', build);
  if (!['undefined', 'string', 'function'].includes(typeof metric)) {
    throw new InputError(`metric must be a name or a function, got ${show(metric)}.`);
  }
  if (objectives !== undefined && !isRecord(objectives)) {
    throw new InputError(`objectives must give each metric a direction, got ${show(objectives)}.`);
  }
  if (scoreEpoch !== undefined) checkOneOf('scoreEpoch', scoreEpoch, ['last', 'best']);
  if (backend !== undefined) checkOneOf('backend', backend, BACKENDS);
  if (splitSeed !== undefined) checkInteger('splitSeed', splitSeed, 0);
  checkSources(setup);
  checkValidation(setup);
  const fixed = FIT_KEYS.filter((key) => typeof setup[key] !== 'function');
  fitOptionsFor(Object.fromEntries(fixed.map((key) => [key, setup[key]])), {}, 0);
}

function checkSources(setup: TrainSetup): void {
  const { x, y, validationData, validationSplit, folds, batchesPerEpoch, shuffle } = setup;
  if (x === undefined || (y === undefined && !isStream(x))) {
    throw new InputError('Give the inputs as x and the targets as y, or a dataset as x.');
  }
  if (isStream(x) && y !== undefined) {
    throw new InputError('x is a dataset of { xs, ys }, so leave out y.');
  }
  if (isStream(x) && validationData !== undefined) {
    if (shuffle === undefined) return;
    throw new InputError('shuffle does not apply to a dataset. Use its own shuffle method.');
  }
  if (typeof x === 'function') {
    throw new InputError('x makes a dataset for each trial, so give validationData too.');
  }
  if (isStream(x) && validationSplit === undefined && folds === undefined) {
    throw new InputError(
      'x is a dataset, so say what to score on: give validationData, or give validationSplit ' +
        'or folds to have it read into memory and split.',
    );
  }
  if (batchesPerEpoch !== undefined) {
    throw new InputError('batchesPerEpoch applies only to a dataset with validationData.');
  }
}

function checkValidation(setup: TrainSetup): void {
  const { validationData: given, validationSplit: share, folds } = setup;
  const ways = (['validationData', 'validationSplit', 'folds'] as const).filter(
    (key) => setup[key] !== undefined,
  );
  if (ways.length > 1) throw new InputError(`Give only one of ${ways.join(' and ')}.`);
  if (folds !== undefined) checkInteger('folds', folds, 2, MAX_FOLDS);
  if (share !== undefined && !(typeof share === 'number' && share > 0 && share < 1)) {
    throw new InputError(`validationSplit must lie between 0 and 1, got ${show(share)}. Try 0.2.`);
  }
  if (given !== undefined && !isStream(given) && !(Array.isArray(given) && given.length === 2)) {
    throw new InputError(`validationData must be [x, y] or a dataset, got ${show(given)}.`);
  }
}

/** What a stored study must keep the same for its scores to be comparable. */
export function storedSettings(setup: TrainSetup): TunerSettings {
  const { scoreEpoch = 'last', epochs, validationData, folds } = setup;
  const { validationSplit = DEFAULT_SPLIT, splitSeed = 0 } = setup;
  const split = folds ? { folds, splitSeed } : { validationSplit, splitSeed };
  return {
    scoreEpoch,
    ...(typeof epochs === 'number' && { epochs }),
    ...(!validationData && split),
  };
}

export type FitOptions = ReturnType<typeof fitOptionsFor>;

/** The options of one trial's `fit`, worked out from its params and checked. */
export function fitOptionsFor(setup: FitSetup, params: AnyParams, seed: number) {
  const get = <K extends keyof FitSetup>(key: K) => {
    const option = setup[key];
    const value = typeof option === 'function' ? option(copyOf(params), { seed }) : option;
    return value as Exclude<FitSetup[K], (...args: never[]) => unknown>;
  };
  const count = (key: 'epochs' | 'batchSize' | 'batchesPerEpoch' | 'validationBatches') => {
    const value = setup[key] === undefined ? params[key] : get(key);
    const wanted = value !== undefined || setup[key] !== undefined;
    return wanted ? checkInteger(key, value, 1) : undefined;
  };
  const batchSize = count('batchSize') ?? BATCH_SIZE;
  // Otherwise each batch size would be scored on a different number of rows.
  const isPinned =
    typeof setup.validationBatches === 'number' && typeof setup.batchSize !== 'number';
  return {
    epochs: count('epochs') ?? 20,
    batchSize,
    validationBatchSize: isPinned ? BATCH_SIZE : batchSize,
    batchSizeGiven: setup.batchSize !== undefined,
    batchesPerEpoch: count('batchesPerEpoch'),
    validationBatches: count('validationBatches'),
    classWeight: get('classWeight'),
    shuffle: get('shuffle'),
    verbose: checkInteger('verbose', get('verbose') ?? 0, 0, 2),
    callbacks: [get('callbacks') ?? []].flat().map(checkCallback),
  };
}

function checkCallback(callback: unknown): FitCallback {
  if (isRecord(callback)) return callback;
  throw new InputError(
    `callbacks must be objects such as { onEpochEnd } or tf.Callback instances, got ${show(callback)}.`,
  );
}
