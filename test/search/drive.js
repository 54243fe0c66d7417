import { createSearch } from '../../src/browser.ts';
import { gaussian, randomFor } from '../../src/search/random.ts';

/** Noise that follows from the trial's seed, as a seeded training run's does. */
export const noiseOf = (trial, sd) => sd * gaussian(randomFor(trial.seed));

/** Runs a search to its end, one trial at a time. */
export function drive(search, objective) {
  for (let trial; (trial = search.ask());) search.tell(trial, objective(trial.params, trial));
  return search;
}

export const minimize = (options, objective) =>
  drive(createSearch({ direction: 'minimize', seed: 1, ...options }), objective);

export const paramsOf = (search) => search.trials().map(({ params }) => params);

export const seeds = (n) => Array.from({ length: n }, (_, i) => i + 1);

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
