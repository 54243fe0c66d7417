import type { Args } from '../command.js';
import { duration, grouped, integer, toggle } from '../flag.js';
import { setupFlags } from '../setup/flags.js';
import { jsonFlag } from '../study-flags.js';
import { dataFlags } from './data-flags.js';
import { programFlags } from './program-flags.js';

const runFlags = {
  workers: integer('Trials to run at a time', 1),
  'trial-timeout': duration('Fail a trial that takes longer than this, as in 90 (seconds) or 15m'),
  'time-limit': duration('End the run after this long with the best so far, as in 8h'),
  'give-up-after': integer('End the run if this many first trials all fail (default: 5)', 1),
  retries: integer('Run a trial that threw or crashed again, up to this many times', 0),
  'early-stopping': toggle('Stop trials that fall behind (default: on, but off for a program)'),
  ...jsonFlag,
};

export const tuneFlags = {
  ...grouped('The study:', setupFlags),
  ...grouped('The run:', runFlags),
  ...grouped('For a program:', programFlags),
  ...grouped('For a data file:', dataFlags),
};

export type TuneArgs = Args<typeof tuneFlags>;
