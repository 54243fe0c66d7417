// What 'stosoo' exports that is the same in Node and in a page.
export { InputError } from './input/errors.js';
export { createSearch } from './search/create.js';
export type {
  Best,
  Candidate,
  Direction,
  Estimate,
  Metrics,
  Result,
  Search,
  SearchOptions,
  SearchStatus,
  Trial,
  TrialRecord,
} from './search/types.js';
export { choice, float, int, ordered } from './space/parameters.js';
export type {
  AnyParams,
  ListParameter,
  Parameter,
  Params,
  RangeParameter,
  Space,
} from './space/types.js';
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
