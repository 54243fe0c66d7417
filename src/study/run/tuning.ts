import { checkFunction, checkInteger, checkKeys, checkPositive } from '../../input/checks.js';
import { InputError, show } from '../../input/errors.js';
import type { Result, Trial } from '../../search/types.js';
import type { AnySpace, Params, Space } from '../../space/types.js';
import { openSharedStudy, STUDY_OPTIONS, type Opening, type OpenOptions } from '../opening.js';
import type { Platform } from '../platform.js';
import { resultOrigins } from '../snapshot.js';
import type { SharedStudy } from '../study.js';
import type { RunSetup, TuneResult } from '../types.js';
import { inThisProcess, type Executor, type TunerTrial } from './executor.js';
import { Runner } from './runner.js';

export const RUN_OPTIONS = [
  'workers',
  'trialTimeout',
  'timeLimit',
  'retries',
  'giveUpAfter',
  'signal',
  'onTrial',
] as const;

const MAX_WORKERS = 1024;

/** Seconds for which an objective is waited for after its signal has fired. */
const GRACE = 1;

/** `tune`'s options as a tuner gives them: see `Opening.defaultBudget`. */
export type TuningOptions<S extends AnySpace = Space> = OpenOptions<S> &
  RunSetup<Params<S>> & {
    objective: (
      params: Params<S>,
      trial: TunerTrial<Params<S>>,
    ) => Result | undefined | Promise<Result | undefined>;
  };

/** What a tuner adds to a run. Its `on` callbacks are called in the main process only. */
export interface Tuner extends Omit<Opening, 'forgive'> {
  /** `workers` are calls at once in this process, for objectives that start their own children. */
  inProcess?: boolean;
  /** The objective ends soon after `trial.signal` fires, so in this process it is waited for. */
  endsOnSignal?: boolean;
  /** The objective lets the event loop turn often, so Ctrl-C can be handled in this process. */
  yields?: boolean;
  /** Readies the objective, in workers too. They are started first, so that the starts overlap. */
  prepare?: () => Promise<Pick<Opening, 'sources'> | void>;
  /** Called before the first trial, even if there is none left to run. */
  onOpen?: (study: SharedStudy) => void | Promise<void>;
  /** Called just before each run of a trial. */
  onStart?: (trial: Trial) => void;
  /** Gets what an objective passes to `trial.send`, before that trial's `onTrial`. */
  onMessage?: (value: unknown, trial: Trial) => void;
  /** Called after the last trial, while the study is still open. */
  onEnd?: (study: SharedStudy, result: TuneResult) => void | Promise<void>;
}

/**
 * `tune`, for tuners. With `workers`, each worker runs the same script or command line again with
 * its output hidden, and there this call serves trials and never returns. So whatever comes before
 * it must be harmless to repeat, or be skipped when `isWorker`.
 */
export async function runTuning<const S extends AnySpace>(
  platform: Platform,
  options: TuningOptions<S>,
  tuner: Tuner = {},
): Promise<TuneResult<Params<S>>> {
  const given = options as unknown as TuningOptions;
  checkKeys('tune', given, [...STUDY_OPTIONS, ...RUN_OPTIONS, 'objective']);
  checkRunSetup(given);
  checkFunction('objective', given.objective);
  const { space, objective, signal, storage } = given;
  const processes = tuner.inProcess ? undefined : given.workers;
  // With trials in this process, a handler would make Ctrl-C wait for code that never yields.
  const leavesCtrlC = !signal && (processes !== undefined || !!tuner.yields);
  const result = await platform.launch(
    { space, objective, processes, leavesCtrlC, stored: !!storage, prepare: tuner.prepare },
    ({ processes, ctrlC }) =>
      run(platform, { ...given, signal: signal ?? ctrlC }, tuner, processes),
  );
  return result as TuneResult<Params<S>>;
}

async function run(
  platform: Platform,
  options: TuningOptions,
  tuner: Tuner,
  processes?: Executor[],
): Promise<TuneResult> {
  const { workers: length = 1, objective } = options;
  const executors = processes ?? Array.from({ length }, () => inThisProcess(objective));
  let study: SharedStudy | undefined;
  try {
    if (tuner.prepare) for (const executor of executors) executor.start();
    const prepared = await tuner.prepare?.();
    const sources = prepared?.sources ? { ...tuner.sources, ...prepared.sources } : tuner.sources;
    study = await openSharedStudy(platform, options, { ...tuner, sources, forgive: true });
    await tuner.onOpen?.(study);
    const grace = tuner.endsOnSignal && !processes ? Infinity : GRACE;
    const { onStart, onMessage } = tuner;
    const runner = new Runner(study, options, { grace, onStart, onMessage });
    const result = await runner.run(executors);
    resultOrigins.set(result.trials, study.snapshot());
    await tuner.onEnd?.(study, result);
    return result;
  } finally {
    await Promise.all(executors.map((executor) => executor.close()));
    await study?.close();
  }
}

/** Refuses bad values of the options in `RUN_OPTIONS`. */
function checkRunSetup(setup: RunSetup<never>): void {
  const { workers, trialTimeout, timeLimit, retries, giveUpAfter, signal, onTrial } = setup;
  const given = (value: unknown) => value !== undefined && value !== Infinity;
  if (workers !== undefined) checkInteger('workers', workers, 1, MAX_WORKERS);
  if (given(trialTimeout)) checkPositive('trialTimeout (in seconds)', trialTimeout);
  if (given(timeLimit)) checkPositive('timeLimit (in seconds)', timeLimit);
  if (retries !== undefined) checkInteger('retries', retries, 0);
  if (given(giveUpAfter)) checkInteger('giveUpAfter', giveUpAfter, 1);
  if (onTrial !== undefined) checkFunction('onTrial', onTrial);
  if (signal !== undefined && typeof signal?.addEventListener !== 'function') {
    throw new InputError(
      `signal must be an AbortSignal, such as controller.signal, got ${show(signal)}.`,
    );
  }
}
