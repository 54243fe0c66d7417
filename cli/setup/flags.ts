// The flags that define a study, shared by `tune` and `create`.
import { InputError } from '../../src/input/errors.js';
import type { Direction } from '../../src/search/types.js';
import type { StudyOptions } from '../../src/study/types.js';
import type { Args } from '../command.js';
import { integer, list, oneOf, placedList, text } from '../flag.js';
import { storageFlag } from '../study-flags.js';
import { parseGoal, parseLimits } from './goal.js';
import { parseParamFlags } from './param.js';

export const DEFAULT_BUDGET = 50;

export const setupFlags = {
  param: list("A parameter, as in 'lr=float(1e-5,1,log)' or 'opt=choice(adam,sgd)'; repeatable"),
  minimize: placedList('A metric to make low; repeat for a trade-off'),
  maximize: placedList('A metric to make high; repeat for a trade-off'),
  require: list("A limit that the best setting must meet, as in 'bytes<=200000'; repeatable"),
  budget: integer(`Trials in all, those already done included (default: ${DEFAULT_BUDGET})`, 1),
  seed: integer('Makes the search repeatable', Number.MIN_SAFE_INTEGER),
  algorithm: text('guided (default), stosoo, soo, random or grid'),
  noise: oneOf('Whether a setting can score differently twice', ['auto', 'none']),
  ...storageFlag,
  name: text('The study (default: named after what is tuned)'),
  from: text('Start a new study from the results of this one that still fit'),
};

export type Setup = Partial<StudyOptions>;

/**
 * `base`, from a file or a tuner's defaults, with the flags laid over it. Parameters and limits are
 * replaced one by one, and the goal as a whole.
 */
export function applyFlags<Base extends Setup>(base: Base, args: Args<typeof setupFlags>): Base {
  const { budget, seed, algorithm, noise, storage, name, from } = args;
  const goal = goalOf(args);
  const limits = parseLimits(args.require);
  return {
    ...base,
    ...defined({ budget, seed, algorithm, noise, storage, name, from }),
    ...(args.param.length > 0 && { space: { ...base.space, ...parseParamFlags(args.param) } }),
    ...(limits && { limits: { ...base.limits, ...limits } }),
    ...(goal && { direction: undefined, ...goal }),
  };
}

export function defined<T extends object>(values: T): Partial<T> {
  return Object.fromEntries(
    Object.entries(values).filter(([, value]) => value !== undefined),
  ) as Partial<T>;
}

function goalOf(args: Args<typeof setupFlags>) {
  const metrics = (['minimize', 'maximize'] as const)
    .flatMap((direction) => args[direction].map((metric) => ({ ...metric, direction })))
    .sort((a, b) => a.place - b.place);
  return parseGoal(metrics.map(({ text, direction }): [string, Direction] => [text, direction]));
}

/** Refuses a set-up that lacks a space or a goal, in the words of the command line. */
export function checkDefined({ space, objectives }: Setup): void {
  if (!space) {
    throw new InputError(
      "There is nothing to tune yet. Name each parameter, as in --param 'lr=float(1e-5,1,log)'.",
    );
  }
  if (!objectives) {
    throw new InputError(
      'Say which metric counts, and which way is better: as in --minimize val_loss or --maximize accuracy.',
    );
  }
}
