import { basename, dirname, join } from 'node:path';
import { suggest } from '../../src/input/checks.js';
import { InputError } from '../../src/input/errors.js';
import { node } from '../../src/platform/node.js';
import { runTuning } from '../../src/study/run/tuning.js';
import type { TuneResult } from '../../src/study/types.js';
import type { Template } from '../../tuners/command/calling/call.js';
import { ParamFile } from '../../tuners/command/calling/param-file.js';
import {
  meaningOf,
  placedIn,
  placeholdersIn,
  TRIAL_PLACEHOLDERS,
} from '../../tuners/command/calling/placeholders.js';
import { SWEEP_MACROS } from '../../tuners/command/calling/sweep-arguments.js';
import { CommandObjective } from '../../tuners/command/objective.js';
import { reportingBy } from '../budget.js';
import { warn } from '../output/streams.js';
import { type Config, readConfig } from '../setup/config.js';
import { settingsOf } from '../setup/constraint.js';
import { checkDefined } from '../setup/flags.js';
import { checkEnough, devicesWithin, parseGpus } from '../setup/gpus.js';
import type { TuneArgs } from './flags.js';
import { describeRerun } from './program-rerun.js';
import { scriptsOf } from './program-scripts.js';
import { conclude, type Job, type JobOptions, runJob } from './run.js';
import { nameOfProgram } from './study-name.js';

const BY_PRINTING = reportingBy("a printed line such as 'epoch 3/50 NAME: 0.31'");

/** Tunes the program that follows `--`, or else the one that the config file names. */
export async function tuneProgram(file: string, args: TuneArgs, words: string[]): Promise<number> {
  const { program, setup } = programOf(file, args, words);
  const { command, cwd, gpus, scoreStep, trialsDir } = program;
  let objective!: CommandObjective;

  const start: Job<TuneResult>['start'] = (options, tuner) => {
    checkDefined(options);
    // The program is timed here, so that the failure can point to its log. And each report says
    // whether it may stop its trial, so the flag for that can change between runs of a study.
    const { trialTimeout, earlyStopping, ...rest } = options;
    const { space, objectives, limits, workers = 1 } = options;
    if (gpus) checkEnough(gpus, workers);
    warnOfTypos({ command, cwd, space });
    objective = new CommandObjective({
      ...program,
      space,
      metrics: Object.keys({ ...objectives, ...limits }),
      best: scoreStep === 'best' ? Object.values(objectives!)[0] : undefined,
      folder: folderOf(options, trialsDir),
      mayStop: Boolean(earlyStopping),
      concurrent: workers > 1,
      trialTimeout,
      warn,
    });
    return runTuning(
      node,
      { ...rest, earlyStopping: earlyStopping || undefined, objective: objective.run },
      {
        ...tuner,
        settings: settingsOf(options),
        inProcess: true,
        endsOnSignal: true,
        onOpen(study) {
          objective.join(study);
          return tuner.onOpen?.(study);
        },
      },
    );
  };
  const job: Job<TuneResult> = {
    setup: gpus ? { workers: gpus.length, ...setup } : setup,
    defaultName: (storage) => nameOfProgram({ command, cwd, file }, storage),
    logOf: (id) => objective.logs.get(id),
    sources: sourcesOf(program),
    start,
  };
  const run = await runJob(job, args).catch(BY_PRINTING);
  return conclude(run, args, describeRerun(run.result, objective.setup));
}

/** How to run and read the program, from the flags and the config file, and the rest of that file. */
function programOf(file: string, args: TuneArgs, words: string[]) {
  const config: Config = file ? readConfig(file) : {};
  const {
    command: own,
    resultFile,
    pattern,
    scoreStep,
    trialsDir,
    paramFlags,
    hydra,
    paramFile,
    gpus,
    sweep,
    ...setup
  } = config;
  const command = words.length > 0 ? words : own;
  if (!command) {
    throw new InputError(`${file} names no command. Add one, or end the call with -- PROGRAM.`);
  }
  const devices = args.gpus === undefined ? gpus : parseGpus(args.gpus);
  const copied = args['param-file'] ?? paramFile;
  // A sweep's own command says whether it takes arguments.
  const isSweepCommand =
    sweep && (command === own || command.some((word) => SWEEP_MACROS.has(word)));
  const program = {
    command,
    cwd: words.length > 0 ? '.' : dirname(file),
    sweep,
    paramFlags: args['param-flags'] ?? (isSweepCommand ? false : paramFlags),
    hydra: args.hydra ?? hydra,
    paramFile: copied === undefined ? undefined : new ParamFile(copied),
    gpus: devices && devicesWithin(devices, process.env.CUDA_VISIBLE_DEVICES),
    resultFile: args['result-file'] ?? resultFile,
    pattern: args.pattern ?? pattern,
    scoreStep: args['score-step'] ?? scoreStep,
    trialsDir: args['trials-dir'] ?? trialsDir,
  };
  if (program.resultFile !== undefined && program.pattern !== undefined) {
    throw new InputError('A pattern reads the output, and a result file replaces that. Give one.');
  }
  return { program, setup };
}

/** What a score depends on, other than its setting. */
function sourcesOf(program: ReturnType<typeof programOf>['program']) {
  const { command, cwd, paramFile, resultFile, pattern, scoreStep } = program;
  const reading = {
    'result-file': resultFile,
    pattern,
    'score-step': scoreStep === 'best' && scoreStep,
  };
  const flags = Object.entries(reading).flatMap(([name, value]) =>
    value ? [`--${name}`, value] : [],
  );
  return {
    command: flags.length > 0 ? [...flags, '--', ...command] : command,
    files: [...scriptsOf(command, cwd), ...(paramFile ? [paramFile.path] : [])],
  };
}

/** Beside a SQLite file and named after it: `stosoo.db` has `stosoo-trials/STUDY`. */
function folderOf({ storage, name }: JobOptions, given?: string): string {
  const file = /:\/\/|^:memory:$/.test(storage) ? 'stosoo.db' : storage;
  const root = given ?? join(dirname(file), `${basename(file).replace(/\.\w+$/, '')}-trials`);
  return join(root, name.replace(/[^\p{L}\p{N}_.-]|^\./gu, '_').slice(0, 80));
}

function warnOfTypos({ command, space }: Template): void {
  const used = placeholdersIn(command);
  const placed = placedIn(command, space);
  const unused = [...Object.keys(space), ...TRIAL_PLACEHOLDERS].filter(
    (name) => !placed.has(name) && !used.includes(name),
  );
  for (const text of new Set(used)) {
    if (meaningOf(text, space) || SWEEP_MACROS.has(`\${${text}}`)) continue;
    const hint = suggest(text.replace(/^-+|[:/].*|\.{3}$/g, ''), unused);
    if (hint.startsWith('Did'))
      warn(`{${text}} names no parameter, and is passed as it is. ${hint}`);
  }
}
