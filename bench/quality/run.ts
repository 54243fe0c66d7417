import { createSearch, type SearchOptions, type Trial } from 'stosoo';
import { randomFor, type Random } from '../../src/search/random.js';
import type { Problem } from './problems.js';

export interface RunOptions {
  algorithm?: SearchOptions['algorithm'];
  budget: number;
  seed: number;
  /** How many trials are kept outstanding. */
  parallel?: number;
}

export interface Run {
  /** The true value of the recommended setting, less the problem's minimum. */
  regret: number;
  /** Whether the 90% interval holds that true value. */
  covered: boolean;
  /** How much better than the truth the estimate is. */
  optimism: number;
  /** How much better the best raw score is than the truth at its own setting. */
  rawOptimism: number;
  replicates: number;
  /** Whether the recommended setting was run more than once. */
  confirmed: boolean;
  /** Trials that shared a setting with a running one without being marked as replicates. */
  accidents: number;
}

/** Runs a search on a problem to its end. `random` draws the problem's noise. */
export function play(problem: Problem, { parallel = 1, ...options }: RunOptions, random: Random) {
  const search = createSearch({ space: problem.space, direction: 'minimize', ...options });
  const running: Trial[] = [];
  let accidents = 0;
  for (;;) {
    const trial = running.length < parallel ? search.ask() : undefined;
    if (trial) {
      const key = JSON.stringify(trial.params);
      if (!trial.replicate && running.some(({ params }) => JSON.stringify(params) === key))
        accidents++;
      running.push(trial);
    } else {
      const oldest = running.shift();
      if (!oldest) break;
      search.tell(oldest, problem.evaluate(oldest.params, random));
    }
  }
  return { search, accidents };
}

export function run(problem: Problem, options: RunOptions): Run {
  const random = randomFor(options.seed, 'noise', problem.name, options.budget);
  const { search, accidents } = play(problem, options, random);
  const { params, estimate, interval, count } = search.best()!;
  const trials = search.trials();
  const luckiest = trials.reduce((a, b) => (b.score! < a.score! ? b : a));
  const truth = problem.truth(params);
  const rounding = 1e-9 * Math.abs(truth);
  return {
    regret: truth - problem.minimum,
    covered: interval[0] - rounding <= truth && truth <= interval[1] + rounding,
    optimism: truth - estimate,
    rawOptimism: problem.truth(luckiest.params) - luckiest.score!,
    replicates: trials.filter(({ replicate }) => replicate).length,
    confirmed: count > 1,
    accidents,
  };
}
