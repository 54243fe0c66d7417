export * from './browser.js';
export { importance } from './report/importance.js';
export { openStudy } from './study/open.js';
export { tune } from './study/tune.js';
export type {
  Objective,
  Progress,
  RunningTrial,
  Study,
  StudyOptions,
  StudyTrial,
  TuneOptions,
  TuneResult,
} from './study/types.js';
export { isWorker } from './study/workers/calls.js';
