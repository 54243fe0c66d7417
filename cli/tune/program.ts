import { basename, dirname, join, resolve } from 'node:path';
import { suggest } from '../../src/input/checks.js';
import { InputError } from '../../src/input/errors.js';
import { node } from '../../src/platform/node.js';
import { hidePasswords } from '../../src/study/storage/address.js';
import { runTuning } from '../../src/study/run/tuning.js';
import type { TuneResult } from '../../src/study/types.js';
import {
  commandFor,
  placeholdersIn,
  type Template,
  TRIAL_PLACEHOLDERS,
} from '../../tuners/command/arguments.js';
import { commandObjective } from '../../tuners/command/objective.js';
import { plain } from '../output/format.js';
import { warn } from '../output/streams.js';
import { style } from '../output/style.js';
import { readConfig } from '../setup/config.js';
import { checkDefined } from '../setup/flags.js';
import { joinWords } from '../setup/words.js';
import type { TuneArgs } from './flags.js';
import { conclude, type JobOptions, type Job, runJob } from './run.js';
import { nameOfProgram } from './study-name.js';

/** Tunes the program that follows `--`, or else the one that the config file names. */
export async function tuneProgram(file: string, args: TuneArgs, words: string[]): Promise<number> {
  const config = file ? readConfig(file) : {};
  const { command: configured, resultFile, pattern, trialsDir, paramFlags, ...setup } = config;
  const command = words.length > 0 ? words : configured;
  if (!command) {
    throw new InputError(`${file} names no command. Add one, or end the call with -- PROGRAM.`);
  }
  const cwd = words.length > 0 ? '.' : dirname(file);
  const program = {
    command,
    cwd,
    paramFlags: args['param-flags'] ?? paramFlags,
    resultFile: args['result-file'] ?? resultFile,
    pattern: args.pattern ?? pattern,
  };
  if (program.resultFile !== undefined && program.pattern !== undefined) {
    throw new InputError('A pattern reads the output, and a result file replaces that. Give one.');
  }

  const start: Job<TuneResult>['start'] = (options, tuner) => {
    checkDefined(options);
    // The program is timed here, so that the failure can point to its log. And only steps that are
    // reported can stop a trial, so the study need not know whether they are.
    const { trialTimeout, earlyStopping, ...rest } = options;
    const parameters = Object.keys(options.space);
    warnOfTypos(command, parameters);
    const objective = commandObjective({
      ...program,
      parameters,
      metrics: [...new Set(Object.keys({ ...options.objectives, ...options.limits }))],
      folder: folderOf(options, args['trials-dir'] ?? trialsDir),
      reportSteps: Boolean(earlyStopping),
      concurrent: (options.workers ?? 1) > 1,
      trialTimeout,
    });
    return runTuning(
      node,
      { ...rest, earlyStopping: earlyStopping || undefined, objective },
      { ...tuner, inProcess: true, endsOnSignal: true },
    );
  };
  const defaultName = (storage: string) => nameOfProgram({ command, cwd, file }, storage);
  const run = await runJob({ setup, defaultName, start }, args);

  const template = { ...program, parameters: Object.keys(run.options.space) };
  return conclude(run, args, { lines: describeRerun(run.result, template, cwd) });
}

/** The command of the best setting's first trial, ready to paste. */
function describeRerun({ best, trials }: TuneResult, template: Template, cwd: string): string[] {
  if (!best) return [];
  const { id, seed } = trials[best.trialIds[0] - 1];
  const line = joinWords(commandFor(template, best.params, { id, seed, worker: 0 }));
  const where = resolve(cwd) === resolve('.') ? '' : `, in ${cwd}`;
  return [style.bold(`To run it${where}`), `  ${plain(hidePasswords(line))}`];
}

/** Beside a SQLite file and named after it: `stosoo.db` has `stosoo-trials/STUDY`. */
function folderOf({ storage, name }: JobOptions, given?: string): string {
  const file = /:\/\/|^:memory:$/.test(storage) ? 'stosoo.db' : storage;
  const root = given ?? join(dirname(file), `${basename(file).replace(/\.\w+$/, '')}-trials`);
  return join(root, name.replace(/[^\p{L}\p{N}_.-]|^\./gu, '_').slice(0, 80));
}

function warnOfTypos(command: readonly string[], parameters: readonly string[]): void {
  const used = placeholdersIn(command);
  const unused = [...parameters, ...TRIAL_PLACEHOLDERS].filter((name) => !used.includes(name));
  for (const name of new Set(used)) {
    if (parameters.includes(name) || TRIAL_PLACEHOLDERS.includes(name)) continue;
    const hint = suggest(name, unused);
    if (hint.startsWith('Did'))
      warn(`{${name}} names no parameter, and is passed as it is. ${hint}`);
  }
}
