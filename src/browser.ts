// What 'stosoo' exports in a browser: the search, which needs nothing of Node.
export { InputError } from './input/errors.js';
export { createSearch } from './search/create.js';
export type {
  Best,
  Candidate,
  Direction,
  Estimate,
  Result,
  Search,
  SearchOptions,
  SearchStatus,
  Trial,
  TrialRecord,
} from './search/types.js';
export { choice, float, int, ordered } from './space/parameters.js';
export type { ListParameter, Params, RangeParameter, Space } from './space/types.js';
