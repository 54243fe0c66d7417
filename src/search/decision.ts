import { squaredDistance } from '../space/cube.js';
import type { Proposal } from './algorithms/algorithm.js';
import type { Answers } from './answers.js';
import { randomFor } from './random.js';
import type { SearchState } from './state.js';
import { meetsTarget, unproven } from './until.js';

/** A new setting to hand out, or why there is none. It is undefined when the budget is spent. */
export type Decision = (Proposal & { reason?: 'target' | 'converged' }) | undefined;

/** Under noise, `until` ends a search only once its answer has had so many runs. */
const RUNS_AT_TARGET = 3;
const RUNS_AT_CONVERGENCE = 2;

export function decide({ history, algorithm, until }: SearchState, answers: Answers): Decision {
  const { ended } = history.spending;
  const confirming = (runs: number) => {
    const params = ended ? undefined : unproven(history, answers, runs);
    return params && { params };
  };
  if (typeof until === 'number' && meetsTarget(history, until, answers)) {
    return (
      confirming(RUNS_AT_TARGET) ?? {
        reason: 'target',
        message: `The target of ${until} was reached.`,
      }
    );
  }
  if (ended) return undefined;
  if (until === 'converged' && algorithm.hasConverged?.()) {
    return (
      confirming(RUNS_AT_CONVERGENCE) ?? {
        reason: 'converged',
        message: 'The search expects no further gain.',
      }
    );
  }
  const id = history.trials.length + 1;
  return algorithm.propose(() => randomFor(history.definition.seed, 'ask', id));
}

/** Two settings that differ by less than this share of each range would teach the same. */
const NEAR = 0.05;

/** A decision made ahead of its `ask`, while other processes went on. */
export class Draft {
  private readonly trials: number;
  private readonly version: number;
  private readonly until: SearchState['until'];

  constructor(
    private readonly state: SearchState,
    readonly decision: Decision,
  ) {
    this.trials = state.history.trials.length;
    this.version = state.history.version;
    this.until = state.until;
  }

  /** A setting still serves after a few more results, unless one much like it was handed out meanwhile. */
  get holds(): boolean {
    const { decision, state } = this;
    const { cube, trials, version, spending } = state.history;
    const since = trials.slice(this.trials);
    if (!decision || spending.ended || state.until !== this.until) return false;
    if ('message' in decision) return since.length === 0 && version === this.version;
    const point = cube.encode(decision.params);
    const near = NEAR ** 2 * cube.axes.length;
    return since.every(({ setting }) => squaredDistance(cube, setting.point, point) > near);
  }
}
