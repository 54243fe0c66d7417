import type { RunSetup } from '../../src/study/types.js';
import type { SweepPaths } from '../../tuners/command/calling/sweep-arguments.js';
import type { Setup } from './flags.js';

/** How the program is run and read. */
interface ProgramSetup {
  command?: string[];
  resultFile?: string;
  pattern?: string;
  scoreStep?: 'last' | 'best';
  trialsDir?: string;
  paramFlags?: boolean;
  hydra?: boolean;
  paramFile?: string;
  gpus?: string[];
  sweep?: SweepPaths;
}

/** What a config file holds. `rules` become its constraint once the flags are laid over it. */
export type Config = Setup & RunSetup & ProgramSetup & { rules?: string[] };
