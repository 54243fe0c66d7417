import { InputError, show } from '../input/errors.js';
import type { AnyParams } from '../space/types.js';
import type { Answers } from './answers.js';
import type { History } from './history.js';
import { isExact } from './metrics.js';
import type { Until } from './types.js';

export function checkUntil(until: unknown, objectives: number, algorithm: string): Until {
  if (until !== 'converged' && !Number.isFinite(until)) {
    throw new InputError(
      `until must be a score, such as 0.95, or 'converged', got ${show(until)}.`,
    );
  }
  if (objectives > 1) {
    throw new InputError(
      'until judges one score, so it cannot serve several objectives. Leave it out.',
    );
  }
  if (until !== 'converged') return (until as number) + 0;
  if (algorithm === 'guided') return until;
  throw new InputError(
    `until: 'converged' needs the guided algorithm, as ${algorithm} has no model of what is left to gain. Give a score instead.`,
  );
}

/**
 * The recommended setting, if it should have more runs before the search ends on it: it has had fewer
 * than `runs`, and they may have been lucky.
 */
export function unproven(history: History, answers: Answers, runs: number): AnyParams | undefined {
  const pick = answers.best();
  if (!pick || isExact(history, history.definition.objectives[0].name)) return undefined;
  const { complete, running, failed } = history.tried(pick.params)!;
  return complete + running + failed < runs ? pick.params : undefined;
}

/** Whether the recommendation is as good as `target`. One lucky run is not enough: its estimate must be too. */
export function meetsTarget(
  { settings, sign }: History,
  target: number,
  answers: Answers,
): boolean {
  // This spares fitting a model while no setting comes near.
  if (!settings.some(({ complete, mean }) => complete > 0 && mean >= sign * target)) return false;
  const pick = answers.best();
  return !!pick?.feasible && [pick.estimate, pick.mean].every((it) => sign * it >= sign * target);
}
