import type { AnyParams, Value } from '../../src/space/types.js';

const PLACEHOLDER = /\{([^{}]+)\}/g;
/** An argument that only carries one value: `{lr}`, `--lr={lr}` or `model.lr={lr}`. */
const LONE_PLACEHOLDER = /^([^\s={}]+=)?\{([^{}]+)\}$/;
const FLAG = /^--?[a-z][^\s={}]*$/i;

/** What each placeholder stands for. A parameter that is inactive in this trial is undefined. */
export type Fillings = ReadonlyMap<string, Value | undefined>;

/** What a program is told about its trial. */
export interface TrialPlace {
  id: number;
  seed: number;
  dir: string;
  worker: number;
}

export const TRIAL_PLACEHOLDERS = ['trial.id', 'trial.seed', 'trial.dir', 'trial.worker'];

export function fillingsOf(
  names: readonly string[],
  params: AnyParams,
  trial: Partial<TrialPlace>,
): Fillings {
  const own = new Map(Object.entries(params));
  return new Map([
    ...Object.entries(trial).map(([key, value]) => [`trial.${key}`, value] as const),
    ...names.map((name) => [name, own.get(name)] as const),
  ]);
}

/** The names between braces in `words`, whether or not they mean anything to us. */
export function placeholdersIn(words: readonly string[]): string[] {
  return words.flatMap((word) => [...word.matchAll(PLACEHOLDER)].map(([, name]) => name));
}

/** Fills in one pass, so braces inside a value stay as they are. */
export function fill(template: string, fillings: Fillings): string {
  return template.replace(PLACEHOLDER, (whole, name: string) => {
    if (!fillings.has(name)) return whole;
    return fillings.get(name) === undefined ? '' : String(fillings.get(name));
  });
}

export interface Template {
  /** The program and its arguments, with placeholders. */
  command: readonly string[];
  /** Every parameter's name, since a trial lacks the inactive ones. */
  parameters: readonly string[];
  /** Whether a parameter with no placeholder is passed as a flag. Default true. */
  paramFlags?: boolean;
}

/** The words that run one setting. */
export function commandFor(
  template: Template,
  params: AnyParams,
  trial: Partial<TrialPlace>,
): string[] {
  const { command, parameters, paramFlags = true } = template;
  const words = fillArguments(command, fillingsOf(parameters, params, trial));
  return paramFlags ? [...words, ...flagsForUnplaced(command, params)] : words;
}

/** The variables that a trial's program finds in its environment. */
export function environmentFor(params: AnyParams, trial: TrialPlace): NodeJS.ProcessEnv {
  return {
    // Into a pipe, Python would hold back its lines until it exits.
    PYTHONUNBUFFERED: '1',
    ...process.env,
    STOSOO_PARAMS: JSON.stringify(params),
    STOSOO_TRIAL_ID: String(trial.id),
    STOSOO_TRIAL_SEED: String(trial.seed),
    STOSOO_TRIAL_DIR: trial.dir,
    STOSOO_WORKER: String(trial.worker),
  };
}

/** Fills a command's placeholders. An inactive parameter takes its flag away with it. */
function fillArguments(command: readonly string[], fillings: Fillings): string[] {
  const words: string[] = [];
  command.forEach((word, index) => {
    const [, prefix, name] = LONE_PLACEHOLDER.exec(word) ?? [];
    if (!fillings.has(name) || fillings.get(name) !== undefined) words.push(fill(word, fillings));
    else if (!prefix && FLAG.test(command[index - 1] ?? '')) words.pop();
  });
  return words;
}

/** `--name=value` for each parameter that the command has no placeholder for. */
function flagsForUnplaced(command: readonly string[], params: AnyParams): string[] {
  const placed = new Set(placeholdersIn(command));
  return Object.entries(params)
    .filter(([name, value]) => value !== undefined && !placed.has(name))
    .map(([name, value]) => `--${name}=${value}`);
}
