// Searches over functions whose answers are known.
import { createSearch, float } from '../../src/index.js';
import { gaussian, randomFor } from '../../src/search/random.js';

export const unit = float(0, 1);

/** A seeded source of standard normal draws. */
export function noiseFrom(seed) {
  const random = randomFor(seed, 'test noise');
  return () => gaussian(random);
}

/** Spends a search's budget on `objective`. A throw fails the trial. */
export function searched(options, objective) {
  const goal = options.objectives ? {} : { direction: 'minimize' };
  const search = createSearch({ algorithm: 'random', budget: 40, seed: 1, ...goal, ...options });
  for (let trial; (trial = search.ask());) {
    try {
      const result = objective(trial.params, trial, search);
      if (result !== undefined) search.tell(trial, result);
    } catch (error) {
      search.fail(trial, error);
    }
  }
  return search;
}

export function crash(reason) {
  throw new Error(reason);
}

/** An objective that approaches `final(params)` over nine steps, and may be stopped on the way. */
export const withCurve = (final) => (params, trial, search) => {
  for (let step = 1; step <= 9; step++) {
    const score = final(params) + 1 / step - 1 / 9;
    if (search.report(trial, step, score, { lastStep: 9 })) return undefined;
  }
  return final(params);
};
