import { InputError } from '../input/errors.js';
import { copyOf } from '../space/values.js';
import { Assessment } from './assessment.js';
import { highest } from './ranking.js';
import type { SearchState } from './state.js';
import type { Best, Candidate } from './types.js';

/** What a search recommends, worked out once for each state of its results. */
export class Answers {
  private cached?: { version: number; ended: unknown; assessment: Assessment };

  constructor(private readonly state: SearchState) {}

  best(): Best | undefined {
    if (this.state.history.definition.objectives.length > 1) {
      throw new InputError(
        'With several objectives no one setting is the best. Use front() instead.',
      );
    }
    const best = this.assessment().best();
    return best && { ...this.withInfo(best), runnersUp: best.runnersUp.map(this.withInfo) };
  }

  front(): Candidate[] {
    return this.assessment().front().map(this.withInfo);
  }

  private assessment(): Assessment {
    const { history, algorithm, allowed, ended } = this.state;
    const { version } = history;
    // An algorithm may grow its tree on the way to finding that nothing is left.
    if (this.cached?.version !== version || this.cached.ended !== ended) {
      this.cached = { version, ended, assessment: new Assessment(history, allowed, algorithm) };
    }
    return this.cached.assessment;
  }

  private readonly withInfo = <C extends Candidate>(candidate: C): C => {
    const { trials, sign } = this.state.history;
    const runs = candidate.trialIds.map((id) => trials[id - 1]);
    const info = highest(runs, ({ score }) => sign * score!)?.info;
    return info ? { ...candidate, info: copyOf(info) } : candidate;
  };
}
