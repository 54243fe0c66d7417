import type { Args } from '../command.js';
import { decimalFlag, missingFlag } from '../file-flags.js';
import { duration, grouped, integer, list, oneOf, text, toggle } from '../flag.js';
import { setupFlags } from '../setup/flags.js';
import { jsonFlag } from '../study-flags.js';

const runFlags = {
  workers: integer('Trials to run at a time', 1),
  'trial-timeout': duration('Fail a trial that takes longer than this, as in 90 (seconds) or 15m'),
  'time-limit': duration('End the run after this long with the best so far, as in 8h'),
  'give-up-after': integer('End the run if this many first trials all fail (default: 5)', 1),
  'early-stopping': toggle('Stop trials that fall behind (default: on, but off for a program)'),
  ...jsonFlag,
};

/** Flags that only `tune -- PROGRAM` takes. */
export const programFlags = {
  'result-file': text('Read the metrics from this file, as in result.json'),
  pattern: text('Read the metric with this regular expression; its group holds the number'),
  'param-flags': toggle('Pass a parameter that has no placeholder as --name=value (default: on)'),
  'trials-dir': text(
    "Where each trial's own folder goes (default: stosoo-trials, beside stosoo.db)",
  ),
};

/** Flags that only `tune DATA.csv` takes. */
export const dataFlags = {
  target: text('The column to predict'),
  task: oneOf('Overrides what is inferred from the target', ['classification', 'regression']),
  ignore: list('A column to leave out; repeatable'),
  numeric: list('A column to use as numbers, whatever it looks like; repeatable'),
  categorical: list('A column to use as categories, whatever it looks like; repeatable'),
  ...missingFlag,
  ...decimalFlag,
  save: text("A folder to write the model and its preprocessing to, for 'stosoo predict'"),
};

export const tuneFlags = {
  ...grouped('The study:', setupFlags),
  ...grouped('The run:', runFlags),
  ...grouped('For a program:', programFlags),
  ...grouped('For a data file:', dataFlags),
};

export type TuneArgs = Args<typeof tuneFlags>;
