// The flags that define a study, shared by `tune` and `create`.
import { InputError } from '../../src/input/errors.js';
import type { Direction } from '../../src/search/types.js';
import type { StudyOptions } from '../../src/study/types.js';
import { parseBudget, parseUntil } from '../budget.js';
import type { Args } from '../command.js';
import { integer, list, oneOf, placedList, text, value } from '../flag.js';
import { storageFlag } from '../study-flags.js';
import { constrain } from './constraint.js';
import { parseStudy, withFill } from './earlier.js';
import { parseGoal, parseLimits } from './goal.js';
import { parseParamFlags } from './param.js';

export const DEFAULT_BUDGET = 50;

export const setupFlags = {
  param: list("A parameter, as in 'lr=float(1e-5,1,log)' or 'opt=choice(adam,sgd)'; repeatable"),
  minimize: placedList('A metric to make low; repeat for a trade-off'),
  maximize: placedList('A metric to make high; repeat for a trade-off'),
  require: list("A limit that the best setting must meet, as in 'bytes<=200000'; repeatable"),
  constraint: list("A rule that every setting must meet, as in 'low < high'; repeatable"),
  budget: value(
    `Trials (40), steps (600steps) or time summed over workers (2h), those already done included (default: ${DEFAULT_BUDGET})`,
    parseBudget,
  ),
  until: value("End at this score, or with 'converged' when no gain is expected", parseUntil),
  seed: integer('Makes the search repeatable', Number.MIN_SAFE_INTEGER),
  algorithm: text('guided (default), stosoo, soo, random or grid'),
  noise: oneOf('Whether a setting can score differently twice', ['auto', 'none']),
  ...storageFlag,
  name: text('The study (default: named after what is tuned)'),
  from: text('Start a new study from the results of this one that still fit'),
  fill: list('With --from, the value that its trials had for a new parameter, as in dropout=0'),
  'learn-from': list(
    'Be guided by a study of other data or code, NAME or FILE.db#NAME; repeatable',
  ),
};

export type Setup = Partial<StudyOptions>;

/**
 * `base`, from a file or a tuner's defaults, with the flags laid over it. Parameters and limits are
 * replaced one by one, and the goal as a whole.
 */
export function applyFlags<Base extends Setup>(base: Base, args: Args<typeof setupFlags>): Base {
  const { budget, until, seed, algorithm, noise, storage, name } = args;
  const from = withFill(args.from ?? base.from, args.fill);
  const goal = goalOf(args);
  const limits = parseLimits(args.require);
  const setup = {
    ...base,
    ...defined({ budget, until, seed, algorithm, noise, storage, name, from }),
    ...(args['learn-from'].length > 0 && { learnFrom: args['learn-from'].map(parseStudy) }),
    ...(args.param.length > 0 && { space: { ...base.space, ...parseParamFlags(args.param) } }),
    ...(limits && { limits: { ...base.limits, ...limits } }),
    ...(goal && { direction: undefined, ...goal }),
  };
  return constrain(setup, args.constraint);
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
