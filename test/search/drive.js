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

/**
 * Runs a search on curves. `loss` gets the params, the share of the run that is done, and the trial.
 * `tells` is whether reports name their last step.
 */
export function train(search, loss, plan = {}) {
  const { length = () => 32, every = () => 1, scoreOf = (curve) => curve.at(-1) } = plan;
  const { tells = true, trials = Infinity } = plan;
  next: for (let count = 0, trial; count < trials && (trial = search.ask()); count++) {
    const { params } = trial;
    const lastStep = length(params, trial);
    const curve = [];
    for (let step = every(params); step <= lastStep; step += every(params)) {
      curve.push(loss(params, step / lastStep, trial));
      if (search.report(trial, step, curve.at(-1), tells ? { lastStep } : {})) continue next;
    }
    search.tell(trial, scoreOf(curve, params));
  }
  return search;
}
