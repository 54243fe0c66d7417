import { createSearch, type SearchOptions } from 'stosoo';
import { randomFor } from '../../src/search/random.js';
import type { CostProblem } from './problems.js';

export type RunOptions = Pick<SearchOptions, 'budget' | 'earlyStopping'> & { seed: number };

export interface Run {
  /** In the problem's unit. */
  regret: number;
  /** Whether the 90% interval holds the true value. */
  covered: boolean;
  steps: number;
  trials: number;
  complete: number;
  /** Whether the recommended setting was run more than once. */
  confirmed: boolean;
}

/** Runs a search until it ends, or its steps or seconds run out. A trial that is cut off has no score. */
export async function run(problem: CostProblem, options: RunOptions): Promise<Run> {
  const { budget, seed } = options;
  const { steps: mostSteps = Infinity, seconds: mostSeconds = Infinity } =
    typeof budget === 'number' ? {} : budget;
  const search = createSearch({ space: problem.space, direction: 'minimize', ...options });
  const random = randomFor(seed, 'noise', problem.name);
  let [steps, elapsed] = [0, 0];
  spending: for (let trial; (trial = search.ask());) {
    const { curve = [], score, seconds } = await problem.train(trial.params, random);
    for (const [i, value] of curve.entries()) {
      if (++steps > mostSteps) break spending;
      if (search.report(trial, i + 1, value, { lastStep: curve.length })) continue spending;
    }
    if ((elapsed += seconds ?? 0) > mostSeconds) break;
    search.tell(trial, score, { seconds });
  }

  const best = search.best();
  const truth = best ? await problem.truth(best.params) : problem.typical;
  const rounding = 1e-6 * Math.abs(truth);
  const { asked, complete } = search.status();
  return {
    regret: (truth - problem.minimum) / problem.unit,
    covered: !!best && best.interval[0] - rounding <= truth && truth <= best.interval[1] + rounding,
    steps,
    trials: asked,
    complete,
    confirmed: !!best && best.count > 1,
  };
}
