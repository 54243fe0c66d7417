import type { Command } from './command.js';

/** Every command, in the order that `--help` lists them. Only the one that runs is loaded. */
export const commands: Record<string, () => Promise<{ default: Command }>> = {
  // Tuning
  tune: () => import('./commands/tune.js'),
  predict: () => import('./commands/predict.js'),
  init: () => import('./commands/init.js'),

  // Ask and tell
  create: () => import('./commands/create.js'),
  ask: () => import('./commands/ask.js'),
  tell: () => import('./commands/tell.js'),

  // Changing your mind
  retract: () => import('./commands/retract.js'),
  retry: () => import('./commands/retry.js'),

  // Looking at studies
  best: () => import('./commands/best.js'),
  studies: () => import('./commands/studies.js'),
  report: () => import('./commands/report.js'),
  dashboard: () => import('./commands/dashboard.js'),
  delete: () => import('./commands/delete.js'),

  // Moving results
  trials: () => import('./commands/trials.js'),
  import: () => import('./commands/import.js'),
};
