import type { RunSetup, StudyOptions, TuneResult } from '../../src/study/types.js';
import { EXIT } from '../exit.js';
import { print, printJson } from '../output/streams.js';
import { applyFlags, DEFAULT_BUDGET, defined, type Setup } from '../setup/flags.js';
import { storageOf } from '../study-flags.js';
import type { TuneArgs } from './flags.js';
import { withInterrupts } from './interrupts.js';
import { ProgressDisplay } from './progress.js';

/** Something to tune: a module, a program or a data file. */
export interface Job<Result extends TuneResult> {
  /** Its own options, which the flags override. */
  setup: Setup & RunSetup;
  /** The study's name when none is given; see study-name.ts. */
  defaultName(storage: string): string;
  /** What to call the score when the goal does not name it. */
  metric?: string;
  /** Runs the trials. `options` holds `setup`, the flags, the progress display and Ctrl-C. */
  start(options: StudyOptions & RunSetup): Promise<Result>;
}

export interface Run<Result extends TuneResult = TuneResult> {
  result: Result;
  options: StudyOptions & RunSetup;
  metric?: string;
}

/** Runs a job under the flags, showing progress and stopping cleanly at Ctrl-C. */
export async function runJob<Result extends TuneResult>(
  job: Job<Result>,
  args: TuneArgs,
): Promise<Run<Result>> {
  const setup = applyFlags(job.setup, args);
  const storage = storageOf(setup);
  const options = {
    ...setup,
    ...defined({
      workers: args.workers,
      trialTimeout: args['trial-timeout'],
      timeLimit: args['time-limit'],
      earlyStopping: args['early-stopping'],
    }),
    storage,
    name: setup.name ?? job.defaultName(storage),
    budget: setup.budget ?? DEFAULT_BUDGET,
  } as StudyOptions & RunSetup;

  const display = new ProgressDisplay({ ...options, done: 0, metric: job.metric });
  try {
    const result = await withInterrupts((signal) =>
      job.start({ ...options, signal, onTrial: (progress) => display.update(progress) }),
    );
    return { result, options, metric: job.metric };
  } finally {
    display.close();
  }
}

/** Prints the summary or the JSON, with the job's own additions. Returns the exit code. */
export function conclude(
  { result }: Run,
  args: TuneArgs,
  extra: { lines?: string[]; json?: object } = {},
): number {
  const best = result.best ?? null;
  if (args.json) printJson({ best, front: result.front, ended: result.ended, ...extra.json });
  else print([JSON.stringify(best?.params, null, 2), ...(extra.lines ?? [])].join('\n'));
  if (result.ended.reason === 'aborted') return EXIT.interrupted;
  return result.front.length > 0 ? EXIT.done : EXIT.failed;
}
