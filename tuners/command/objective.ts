import { join, relative, resolve } from 'node:path';
import { messageOf } from '../../src/input/errors.js';
import type { Result } from '../../src/search/types.js';
import type { Values } from '../../src/space/types.js';
import { SetupError } from '../../src/study/run/errors.js';
import type { SharedStudy } from '../../src/study/study.js';
import type { RunningTrial } from '../../src/study/types.js';
import { checkTemplate } from './calling/call.js';
import { fill, type TrialPlace } from './calling/placeholders.js';
import { Conventions } from './conventions.js';
import { checkExit, execute, type Timed } from './execute.js';
import { checkProgram } from './find-program.js';
import { ProgramOutput } from './program-output.js';
import { watchForWrite } from './reading/fresh-file.js';
import type { Finder } from './reading/mentions.js';
import { findersOf } from './reading/pattern.js';
import type { Reading } from './reading/reading.js';
import { readResultFile } from './reading/result-file.js';
import { Transcript } from './reading/transcript.js';
import { Scorer, type Scoring, type Tell } from './scores.js';
import { StepReporter } from './steps.js';
import { LOG_NAME, makeTrialFolder } from './trial-log.js';

/** A score this many times its curve's end is on another scale, as 93 is beside 0.93. */
const OTHER_SCALE = 50;

export interface CommandSetup extends Timed, Scoring {
  /** The folder that holds each trial's own. */
  folder: string;
  /** Whether the score's curve may get a trial stopped. */
  mayStop?: boolean;
  /** Whether several trials run at once. */
  concurrent?: boolean;
  warn(text: string): void;
}

/** Runs a program for each trial and reads its result. Trials may overlap. */
export class CommandObjective {
  /** The log of each running trial. */
  readonly logs = new Map<number, string>();
  readonly #finders: ReadonlyMap<string, Finder>;
  readonly #told = new Set<string>();
  #conventions!: Conventions;
  #scorer!: Scorer;
  #fewestSteps: number | undefined;

  /** Refuses a set-up that cannot work, before there is a study. */
  constructor(readonly setup: CommandSetup) {
    checkProgram(setup.command[0], setup.cwd);
    checkTemplate(setup);
    this.#finders = findersOf(setup.metrics, setup.pattern);
  }

  /** Call it before the first trial. */
  join(study: Pick<SharedStudy, 'snapshot' | 'note'>): void {
    this.#conventions = new Conventions(study, this.setup.folder, this.#finders);
    this.#scorer = new Scorer(this.setup, this.#conventions, this.#tell);
  }

  /** The result also holds `folder`, the trial's own. A trial that was stopped has none. */
  readonly run = async (params: Values, trial: RunningTrial): Promise<Result | undefined> => {
    const { setup } = this;
    const { id, seed, worker } = trial;
    const place = { id, seed, worker, dir: makeTrialFolder(resolve(setup.folder), id) };
    const log = join(place.dir, LOG_NAME);
    const stopping = new AbortController();
    const { reporter, transcript } = this.#follow(trial, stopping);
    const output = new ProgramOutput(log, transcript);
    this.logs.set(id, relative('.', log));
    try {
      const read = setup.resultFile ? awaitFile(setup, params, place) : () => output.reading();
      const exit = await execute(setup, params, place, output, [trial.signal, stopping.signal]);
      const ranToTheEnd = exit.code === 0 && !exit.cutShort;
      if (ranToTheEnd) transcript.end();
      if (await reporter.finish(ranToTheEnd)) return undefined;
      stopping.signal.throwIfAborted();
      if (exit.cutShort) trial.signal.throwIfAborted();
      checkExit(exit, setup, output);
      const reading = read();
      const metrics = await this.#scorer.metricsFrom(reading);
      this.#judgeCurve(reporter, transcript, metrics[setup.metrics[0]]);
      return { ...reading.info, folder: place.dir, ...metrics };
    } catch (error) {
      const lines = [messageOf(error), `Log: ${relative('.', log)}`];
      if (error instanceof SetupError) throw new SetupError(lines.join('\n'), { cause: error });
      throw new Error([...lines, ...output.lastLines()].join('\n'), { cause: error });
    } finally {
      this.logs.delete(id);
      output.close();
    }
  };

  /** Reports the score's curve as it is printed, and tells at once of a name with several meanings. */
  #follow(trial: RunningTrial, stopping: AbortController) {
    const { metrics, best, mayStop = false, resultFile } = this.setup;
    const { asBefore } = this.#conventions;
    const reporter = new StepReporter(trial, {
      mayStop,
      sureSteps: this.#fewestSteps ?? 0,
      renumber: asBefore,
      // A result file has units of its own, which the output must not fix for it.
      scoreOf: async (quantity) =>
        resultFile
          ? quantity.value
          : ((await this.#conventions.measure(metrics[0], quantity)).value ?? NaN),
      stop: () => stopping.abort(),
    });
    const transcript = new Transcript(this.#finders, {
      keepsValues: best !== undefined,
      asBefore,
      onPoint: (point) => this.#told.has('scale') || reporter.add(point),
      onMention: (name, tally) => {
        if (resultFile || asBefore || this.#told.has(`doubts ${name}`)) return;
        const mixed = tally.mixed();
        if (mixed) this.#scorer.foresee(name, mixed);
      },
    });
    return { reporter, transcript };
  }

  #judgeCurve(
    { points, step, score: last }: StepReporter,
    { tallies }: Transcript,
    score: number,
  ): void {
    const { metrics, mayStop, best, resultFile } = this.setup;
    const [name] = metrics;
    if (this.#told.has('scale')) return;
    if (
      !best &&
      score * last !== 0 &&
      Math.abs(Math.log(Math.abs(score / last))) > Math.log(OTHER_SCALE)
    ) {
      this.#tell(
        'scale',
        `The curve of ${name} ends at ${last}, but the score is ${score}. So curves are not followed, and no trial is stopped, until both are given on one scale.`,
      );
    }
    if (points > 1) this.#fewestSteps = Math.min(this.#fewestSteps ?? Infinity, step);
    else if (mayStop || (best && !resultFile)) {
      const loss = mayStop ? 'no trial can be stopped early' : 'it has no best step';
      this.#tell(
        'no curve',
        `The program printed no curve of ${name}, so ${loss}. Have it print a line such as 'epoch 3/50 ${name}: 0.31' at each step, and flush its output.`,
      );
    }
    if (tallies.get(name)!.endsInFold() && !resultFile) {
      this.#tell(
        'folds',
        `The program seems to run several folds, and the score is only one's. Have it print their mean last, as in 'mean ${name}: 0.31', and give that name.`,
      );
    }
  }

  readonly #tell: Tell = (topic, text) => {
    if (!this.#told.has(topic)) this.setup.warn(text);
    this.#told.add(topic);
  };
}

/** A result file may be in the trial's folder or, unless trials would share it, in `cwd`. */
function awaitFile(setup: CommandSetup, params: Values, place: TrialPlace): () => Reading {
  const name = fill(setup.resultFile!, setup.space, params, place);
  const isShared = setup.concurrent && name === setup.resultFile;
  const folders = isShared ? [place.dir] : [place.dir, setup.cwd];
  const written = watchForWrite(folders.map((folder) => resolve(folder, name)));
  return () => {
    const path = written();
    if (path) return readResultFile(relative('.', path), setup.metrics);
    const hint = isShared ? ' in $STOSOO_TRIAL_DIR, where workers cannot mix their results up' : '';
    throw new Error(`The program did not write ${name}${hint}.`);
  };
}
