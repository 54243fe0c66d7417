import type { Command } from './command.js';

/** Every command, in the order that `--help` lists them. Only the one that runs is loaded. */
export const commands: Record<string, () => Promise<{ default: Command }>> = {
  // Tuning
  tune: () => import('./commands/tune.js'),
  predict: () => import('./commands/predict.js'),
  init: () => import('./commands/init.js'),

  // Ask and tell

  // Looking at studies

  // Moving results
  trials: () => import('./commands/trials.js'),
  import: () => import('./commands/import.js'),
};
