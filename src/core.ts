// What 'stosoo' exports that is the same in Node and in a page.
export { InputError } from './input/errors.js';
export { createSearch } from './search/create.js';
export { restoreSearch } from './search/restore.js';
export type {
  Best,
  Budget,
  Candidate,
  Direction,
  Estimate,
  Metrics,
  Result,
  SavedSearch,
  Search,
  SearchOptions,
  SearchStatus,
  Trial,
  TrialRecord,
} from './search/types.js';
export { choice, float, int, ordered, shares } from './space/parameters.js';
export type {
  AnyParams,
  AnySpace,
  ListParameter,
  Parameter,
  Params,
  RangeParameter,
  SharesParameter,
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
