import { checkFunction, checkInteger, checkKeys, checkPositive } from '../input/checks.js';
import { InputError, show } from '../input/errors.js';
import type { Result, Trial } from '../search/types.js';
import type { Params, Space } from '../space/types.js';
import { openSharedStudy, STUDY_OPTIONS, type Opening, type OpenOptions } from './open.js';
import { withCtrlC } from './run/ctrl-c.js';
import { inThisProcess, type TunerTrial } from './run/executor.js';
import { Runner } from './run/runner.js';
import type { SharedStudy } from './study.js';
import type { RunSetup, TuneOptions, TuneResult } from './types.js';
import { resultOrigins } from './view.js';
import { meetCall, type Call } from './workers/calls.js';
import { WorkerProcess } from './workers/process.js';

export const RUN_OPTIONS = [
  'workers',
  'trialTimeout',
  'timeLimit',
  'giveUpAfter',
  'signal',
  'onTrial',
] as const;

const MAX_WORKERS = 1024;

/** Seconds for which an objective is waited for after its signal has fired. */
const GRACE = 1;

/** `tune`'s options as a tuner gives them: see `Opening.defaultBudget`. */
export type TuningOptions<S extends Space = Space> = OpenOptions<S> &
  RunSetup<Params<S>> & {
    objective: (
      params: Params<S>,
      trial: TunerTrial<Params<S>>,
    ) => Result | undefined | Promise<Result | undefined>;
  };

/** What a tuner adds to a run. Its callbacks are called in the main process only. */
export interface Tuner extends Omit<Opening, 'retry'> {
  /** `workers` are calls at once in this process, for objectives that start their own children. */
  inProcess?: boolean;
  /** The objective ends soon after `trial.signal` fires, so in this process it is waited for. */
  endsOnSignal?: boolean;
  /** Called before the first trial, even if there is none left to run. */
  onOpen?: (study: SharedStudy) => void | Promise<void>;
  /** Gets what an objective passes to `trial.send`, before that trial's `onTrial`. */
  onMessage?: (value: unknown, trial: Trial) => void;
  /** Called after the last trial, while the study is still open. */
  onEnd?: (study: SharedStudy, result: TuneResult) => void | Promise<void>;
}

/**
 * Runs `objective` on trial after trial, and resolves to the best setting. With `storage`, every
 * result is stored as it comes, and the same call resumes or joins the study.
 *
 * An objective that throws fails its trial. When the first few all throw, `tune` rejects with the
 * cause.
 *
 * @example
 * const { best } = await tune({
 *   space: { learningRate: float(1e-5, 1, { log: true }) },
 *   direction: 'minimize',
 *   budget: 40,
 *   objective: ({ learningRate }) => train(learningRate),
 * });
 */
export function tune<const S extends Space>(
  options: TuneOptions<S>,
): Promise<TuneResult<Params<S>>> {
  return runTuning(options);
}

/**
 * `tune`, for tuners. With `workers`, each worker runs the same script or command line again with
 * its output hidden, and there this call serves trials and never returns. So whatever comes before
 * it must be harmless to repeat, or be skipped when `isWorker`.
 */
export async function runTuning<const S extends Space>(
  options: TuningOptions<S>,
  tuner: Tuner = {},
): Promise<TuneResult<Params<S>>> {
  const given = options as unknown as TuningOptions;
  checkKeys('tune', given, [...STUDY_OPTIONS, ...RUN_OPTIONS, 'objective']);
  checkRunSetup(given);
  checkFunction('objective', given.objective);
  const result = await meetCall(given.space, given.objective, (call) => {
    // With trials in this process, a handler would make Ctrl-C wait for code that never yields.
    const takesCtrlC =
      forks(given, tuner) && !given.signal && process.listenerCount('SIGINT') === 0;
    if (!takesCtrlC) return run(given, tuner, call);
    return withCtrlC((signal) => run({ ...given, signal }, tuner, call), !!given.storage);
  });
  return result as TuneResult<Params<S>>;
}

const forks = ({ workers }: RunSetup, { inProcess }: Tuner) => workers !== undefined && !inProcess;

async function run(options: TuningOptions, tuner: Tuner, call: Call): Promise<TuneResult> {
  const executors = Array.from({ length: options.workers ?? 1 }, () =>
    forks(options, tuner)
      ? new WorkerProcess(call, options.workers!)
      : inThisProcess(options.objective),
  );
  const study = await openSharedStudy(options, { ...tuner, retry: true });
  try {
    await tuner.onOpen?.(study);
    const grace = tuner.endsOnSignal && !forks(options, tuner) ? Infinity : GRACE;
    const runner = new Runner(study, options, { grace, onMessage: tuner.onMessage });
    const result = await runner.run(executors);
    resultOrigins.set(result.trials, study.snapshot());
    await tuner.onEnd?.(study, result);
    return result;
  } finally {
    await study.close();
  }
}

/** Refuses bad values of the options in `RUN_OPTIONS`. */
export function checkRunSetup(setup: RunSetup<never>): void {
  const { workers, trialTimeout, timeLimit, giveUpAfter, signal, onTrial } = setup;
  const given = (value: unknown) => value !== undefined && value !== Infinity;
  if (workers !== undefined) checkInteger('workers', workers, 1, MAX_WORKERS);
  if (given(trialTimeout)) checkPositive('trialTimeout (in seconds)', trialTimeout);
  if (given(timeLimit)) checkPositive('timeLimit (in seconds)', timeLimit);
  if (given(giveUpAfter)) checkInteger('giveUpAfter', giveUpAfter, 1);
  if (onTrial !== undefined) checkFunction('onTrial', onTrial);
  if (signal !== undefined && typeof signal?.addEventListener !== 'function') {
    throw new InputError(
      `signal must be an AbortSignal, such as controller.signal, got ${show(signal)}.`,
    );
  }
}
