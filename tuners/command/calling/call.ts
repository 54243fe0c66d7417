// How one setting reaches a program: as words, variables and files.
import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { InputError } from '../../../src/input/errors.js';
import type { AnySpace, Values } from '../../../src/space/types.js';
import { textOf } from '../../../src/space/values.js';
import { asHydra, asPython } from './notation.js';
import type { ParamFile } from './param-file.js';
import { fillWords, placedIn, placeholdersIn, type TrialPlace } from './placeholders.js';
import { sweepCall, type SweepPaths } from './sweep-arguments.js';

export interface Template {
  /** The program and its arguments, with placeholders. */
  command: readonly string[];
  /** The folder to run it in. */
  cwd: string;
  space: AnySpace;
  /** Whether a parameter that has no other way in is appended to the command. Default true. */
  paramFlags?: boolean;
  /** Such a parameter is `name=value` rather than `--name=value`. */
  hydra?: boolean;
  paramFile?: ParamFile;
  /** Set when the command comes with a Weights & Biases sweep. */
  sweep?: SweepPaths;
  /** Each worker's device. */
  gpus?: readonly string[];
}

export interface TrialCall {
  words: string[];
  variables: Record<string, string>;
  /** Contents by name, for the trial's folder. */
  files: Record<string, string>;
}

export function callFor(template: Template, params: Values, trial: TrialPlace): TrialCall {
  const { command, cwd, space, paramFlags = true, hydra, paramFile, gpus } = template;
  const sweep = template.sweep && sweepCall(template.sweep, params, trial.dir);
  const copy = paramFile && basename(paramFile.path);
  const words = fillWords(command, space, params, trial).flatMap((filled, index) => {
    const expanded = sweep?.expand(command[index]) ?? filled;
    return copy
      ? expanded.map((word) => paramFile.replaceIn(word, cwd, join(trial.dir, copy)))
      : expanded;
  });
  for (const name of paramFlags ? unplacedIn(template) : []) {
    const value = params[name];
    if (value === undefined) continue;
    words.push(
      hydra ? `${name}=${asHydra(value)}` : `--${name}=${(sweep ? asPython : textOf)(value)}`,
    );
  }
  return {
    words,
    variables: {
      STOSOO_PARAMS: JSON.stringify(params),
      STOSOO_TRIAL_ID: String(trial.id),
      STOSOO_TRIAL_SEED: String(trial.seed),
      STOSOO_TRIAL_DIR: trial.dir,
      STOSOO_WORKER: String(trial.worker),
      ...(gpus && { CUDA_VISIBLE_DEVICES: gpus[trial.worker] }),
      ...sweep?.variables,
    },
    files: { ...sweep?.files, ...(copy && { [copy]: paramFile.filled(params, space) }) },
  };
}

export function writeFiles({ files }: TrialCall, dir: string): void {
  for (const [name, text] of Object.entries(files)) writeFileSync(join(dir, name), text);
}

/** The parameters that neither a placeholder nor the program's own file passes on. */
export function unplacedIn({ command, space, paramFile }: Template): string[] {
  const placed = placedIn(command, space);
  return Object.keys(space).filter((name) => !placed.has(name) && !paramFile?.has(name));
}

/** Refuses a template by which a parameter, or the copy of the program's file, would go astray. */
export function checkTemplate(template: Template): void {
  const { command, cwd, space, paramFile, paramFlags, hydra } = template;
  const [stray] = unplacedIn(template);
  if (!paramFile) return;
  paramFile.checkApart(Object.keys(space));
  if (stray !== undefined && paramFlags === undefined && !hydra) {
    throw new InputError(`${paramFile.whyNot(stray)} To pass it as a flag, add --param-flags.`);
  }
  const isNamed = command.some((word) => paramFile.replaceIn(word, cwd, '') !== word);
  if (isNamed || placeholdersIn(command).includes('trial.dir')) return;
  throw new InputError(
    `The command does not name ${paramFile.path}, so the program would not get its trial's copy. ` +
      `Name it there, or write {trial.dir}/${basename(paramFile.path)}.`,
  );
}
