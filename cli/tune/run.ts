import { node } from '../../src/platform/node.js';
import type { OpenOptions } from '../../src/study/opening.js';
import type { SharedStudy } from '../../src/study/study.js';
import type { Tuner } from '../../src/study/run/tuning.js';
import type { RunSetup, TuneResult } from '../../src/study/types.js';
import type { StudySnapshot } from '../../src/study/snapshot.js';
import { ProgressDisplay } from '../../src/terminal/progress.js';
import { EXIT } from '../exit.js';
import { note, print, printJson, warn } from '../output/streams.js';
import { applyFlags, DEFAULT_BUDGET, defined, type Setup } from '../setup/flags.js';
import { parseParamFlags } from '../setup/param.js';
import { storageOf } from '../study-flags.js';
import { describeArrival } from '../summary/arrival.js';
import { findingsOf, jsonOf } from '../summary/findings.js';
import { nextSteps } from '../summary/next-steps.js';
import { formatSummary } from '../summary/summary.js';
import type { TuneArgs } from './flags.js';
import { withInterrupts } from './interrupts.js';
import { watchForNoEffect } from './no-effect.js';
import { type Sources, SourceWatch } from './sources.js';
import { asInStudy } from './stored-text.js';

export type JobOptions = OpenOptions & RunSetup & { storage: string; name: string };

/** Something to tune: a module, a program or a data file. */
export interface Job<Result extends TuneResult> {
  /** Its own options, which the flags override. */
  setup: Setup & RunSetup;
  /** The study's name when none is given; see study-name.ts. */
  defaultName(storage: string): string;
  /** The user's own code holds its space, and may keep this process from handling a signal. */
  isCode?: boolean;
  sources?: Sources;
  /** The file that a running trial's output goes to. */
  logOf?: (id: number) => string | undefined;
  /**
   * Runs the trials. `options` holds `setup`, the flags, the progress display and Ctrl-C. `tuner`
   * must be passed on to `runTuning` or `runModelTuning`.
   */
  start(options: JobOptions, tuner: Tuner): Promise<Result>;
}

export interface Run<Result extends TuneResult = TuneResult> {
  result: Result;
  options: JobOptions;
  /** As the run left it. */
  study: StudySnapshot;
  interrupted: boolean;
  /** In seconds. */
  elapsed: number;
}

/** Runs a job under the flags, showing progress and stopping cleanly at Ctrl-C. */
export async function runJob<Result extends TuneResult>(
  job: Job<Result>,
  args: TuneArgs,
): Promise<Run<Result>> {
  const options = await optionsOf(job, args);
  // A worker runs this command again, and serves trials from inside `start`.
  if (node.isWorker) return job.start(options, {}) as Promise<never>;

  let display: ProgressDisplay | undefined;
  let checkEffects: () => void;
  let study!: StudySnapshot;
  let [openedAt, elapsed] = [0, 0];
  const sources = job.sources && new SourceWatch(job.sources, options.storage);
  const tuner: Tuner = {
    defaultBudget: DEFAULT_BUDGET,
    sources: sources?.digests,
    onWarning: warn,
    onOpen(opened) {
      note(describeArrival(opened, options.workers));
      sources?.compare(opened);
      checkEffects = watchForNoEffect(opened);
      openedAt = performance.now();
      display = new ProgressDisplay(opened, { ...options, logOf: job.logOf });
    },
    onStart(trial) {
      // A module is read once, but a program for each trial.
      if (!job.isCode) sources?.recheck(options.name);
      display?.start(trial);
    },
    async onEnd(opened, result) {
      elapsed = (performance.now() - openedAt) / 1000;
      display?.close();
      study = opened.snapshot();
      await forgiveFalseStart(opened, result);
    },
  };
  return withInterrupts(
    async (interrupt) => {
      const signal = AbortSignal.any([interrupt, ...(options.signal ? [options.signal] : [])]);
      const onTrial: RunSetup['onTrial'] = (progress) => {
        display?.update(progress);
        checkEffects();
        return options.onTrial?.(progress);
      };
      const result = await job.start({ ...options, signal, onTrial }, tuner);
      return { result, options, study, interrupted: interrupt.aborted, elapsed };
    },
    { mayBlock: job.isCode && options.workers === undefined },
  ).finally(() => display?.close());
}

/** Prints the summary or the JSON, with the job's own additions. Returns the exit code. */
export function conclude(
  { result, options, study, interrupted, elapsed }: Run,
  args: TuneArgs,
  extra: { lines?: string[]; json?: object } = {},
): number {
  const findings = findingsOf(study);
  const steps = nextSteps(findings, result, { ...options, elapsed });
  if (args.json) {
    printJson({ ...jsonOf(findings), trials: result.trials, ended: result.ended, ...extra.json });
    note(steps.join('\n'));
  } else {
    note();
    const sections = [
      formatSummary(study, findings, process.argv.slice(2)),
      extra.lines ?? [],
      steps,
    ];
    print(
      sections
        .map((lines) => lines.join('\n').replace(/^\n+/, ''))
        .filter(Boolean)
        .join('\n\n'),
    );
  }
  if (interrupted) return EXIT.interrupted;
  return findings.front.length > 0 || findings.status.running > 0 ? EXIT.done : EXIT.failed;
}

async function optionsOf(job: Job<TuneResult>, args: TuneArgs): Promise<JobOptions> {
  const setup = applyFlags(job.setup, args);
  const storage = storageOf(setup);
  const flags = defined({
    workers: args.workers,
    trialTimeout: args['trial-timeout'],
    timeLimit: args['time-limit'],
    giveUpAfter: args['give-up-after'],
    retries: args.retries,
    // The flag turns it on, and leaves a file's finer settings be.
    earlyStopping: args['early-stopping'] && (setup.earlyStopping || true),
  });
  const name = setup.name ?? job.defaultName(storage);
  const typed = job.isCode ? parseParamFlags(args.param) : (setup.space ?? {});
  if (Object.keys(typed).length > 0) {
    setup.space = { ...setup.space, ...(await asInStudy(typed, storage, name)) };
  }
  return { ...setup, ...flags, storage, name } as JobOptions;
}

/** Whoever presses Ctrl-C on seeing nothing but failures is off to fix their cause. */
async function forgiveFalseStart(study: SharedStudy, { ended, front, trials }: TuneResult) {
  const failed = trials.some(({ state }) => state === 'failed');
  if (ended.reason === 'aborted' && front.length === 0 && failed) await study.halt();
}
