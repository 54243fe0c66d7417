import { join, relative, resolve } from 'node:path';
import { suggest } from '../../src/input/checks.js';
import { messageOf, show } from '../../src/input/errors.js';
import type { Metrics } from '../../src/search/types.js';
import type { AnyParams } from '../../src/space/types.js';
import type { Objective } from '../../src/study/types.js';
import {
  commandFor,
  environmentFor,
  fill,
  fillingsOf,
  type Template,
  type TrialPlace,
} from './arguments.js';
import { checkProgram } from './find-program.js';
import { watchForWrite } from './fresh-file.js';
import { findersOf } from './metrics.js';
import { ProgramOutput } from './program-output.js';
import { type Exit, runProcessGroup } from './process-group.js';
import { type Reading, readResultFile } from './result-file.js';
import { StepReporter } from './steps.js';
import { makeTrialFolder } from './trial-log.js';

const NAMES_SHOWN = 30;
/** The longest that a timer can wait. */
const MAX_TIMER_MS = 2 ** 31 - 1;

export interface CommandSetup extends Template {
  /** The folder to run the program in. */
  cwd: string;
  /** The metrics to read. The first one is the score. */
  metrics: readonly string[];
  /** The folder that holds each trial's own. */
  folder: string;
  resultFile?: string;
  pattern?: string;
  /** Whether the score's earlier values feed early stopping. */
  reportSteps?: boolean;
  /** Whether several trials run at once. */
  concurrent?: boolean;
  /** In seconds. */
  trialTimeout?: number;
}

/** An objective that runs a program and reads its result. Calls to it may overlap. */
export function commandObjective(setup: CommandSetup): Objective {
  checkProgram(setup.command[0], setup.cwd);
  const finders = findersOf(setup.metrics, setup.pattern);
  let fewestSteps: number | undefined;

  return async (params, trial) => {
    const { id, seed, worker } = trial;
    const place = { id, seed, worker, dir: makeTrialFolder(resolve(setup.folder), id) };
    const log = join(place.dir, 'output.log');
    const stopping = new AbortController();
    const reporter = new StepReporter(trial, fewestSteps ?? 0, () => stopping.abort());
    const onStep = setup.reportSteps ? (value: number) => reporter.add(value) : undefined;
    const output = new ProgramOutput(log, finders, onStep);
    try {
      const read = setup.resultFile ? awaitFile(setup, params, place) : () => output.reading();
      const exit = await execute(setup, params, place, output, [trial.signal, stopping.signal]);
      if (await reporter.finish(exit.code === 0 && !exit.cutShort)) return undefined;
      if (exit.cutShort) trial.signal.throwIfAborted();
      checkExit(exit, setup, output);
      const metrics = metricsFrom(read(), setup);
      fewestSteps = Math.min(fewestSteps ?? Infinity, reporter.steps);
      return metrics;
    } catch (error) {
      const lines = [messageOf(error), `Log: ${relative('.', log)}`, ...output.lastLines()];
      throw new Error(lines.join('\n'), { cause: error });
    } finally {
      output.close();
    }
  };
}

/** Runs the program until it exits, its time is up or one of `signals` aborts. */
async function execute(
  setup: CommandSetup,
  params: AnyParams,
  place: TrialPlace,
  output: ProgramOutput,
  signals: AbortSignal[],
): Promise<Exit> {
  const ending = new AbortController();
  const end = () => ending.abort();
  const { trialTimeout, cwd } = setup;
  const timer = trialTimeout && setTimeout(end, Math.min(trialTimeout * 1000, MAX_TIMER_MS));
  try {
    for (const signal of signals) {
      signal.throwIfAborted();
      signal.addEventListener('abort', end);
    }
    const words = commandFor(setup, params, place);
    return await runProcessGroup({
      words,
      cwd,
      env: environmentFor(params, place),
      signal: ending.signal,
      onOutput: (stream, chunk) => output.write(stream, chunk),
    }).catch((error: unknown) => {
      throw new Error(`Cannot start ${show(words[0])} (${messageOf(error)}).`);
    });
  } finally {
    clearTimeout(timer);
    for (const signal of signals) signal.removeEventListener('abort', end);
    output.end();
  }
}

function checkExit({ code, signal, cutShort }: Exit, setup: CommandSetup, output: ProgramOutput) {
  if (cutShort) throw new Error(`The program timed out after ${setup.trialTimeout} s.`);
  if (signal) {
    const hint = signal === 'SIGKILL' ? ', perhaps for lack of memory' : '';
    throw new Error(`The program was killed by ${signal}${hint}.`);
  }
  if (code === 0) return;
  const last = output.lastError();
  if (last && /^sh: .*exec: /.test(last)) {
    const hint = 'If it is a script, check its #! line, or put its interpreter first.';
    throw new Error(`Cannot start ${last.replace(/^.*?exec: /, '')}. ${hint}`);
  }
  throw new Error(`The program exited with code ${code}${last ? `: ${last}` : '.'}`);
}

/** A result file may be in the trial's folder or, unless trials would share it, in `cwd`. */
function awaitFile(setup: CommandSetup, params: AnyParams, place: TrialPlace): () => Reading {
  const name = fill(setup.resultFile!, fillingsOf(setup.parameters, params, place));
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

function metricsFrom({ values, names }: Reading, setup: CommandSetup): Metrics {
  for (const name of setup.metrics) {
    const value = values.get(name);
    if (value === undefined) throw new Error(whyMissing(name, names(), setup));
    if (!Number.isFinite(value)) throw new Error(`${name} was ${value}.`);
  }
  return Object.fromEntries(setup.metrics.map((name) => [name, values.get(name)!]));
}

function whyMissing(name: string, seen: string[], { resultFile, pattern }: CommandSetup): string {
  const where = resultFile ?? "the program's output";
  const how = pattern === undefined ? '' : ` with the pattern ${show(pattern)}`;
  const missing = `The metric ${show(name)} never appeared in ${where}${how}.`;
  if (seen.length === 0) return `${missing} No name did: write a line such as '${name}: 0.31'.`;
  const list = seen.slice(0, NAMES_SHOWN).join(', ') + (seen.length > NAMES_SHOWN ? ', ...' : '.');
  const hint = seen.includes(name) ? '' : suggest(name, seen);
  return `${missing} These names did: ${list}${hint.startsWith('Did') ? ` ${hint}` : ''}`;
}
