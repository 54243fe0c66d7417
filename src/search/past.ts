// The checks of runs that were made elsewhere.
import { isRecord } from '../input/checks.js';
import type { AnyParams } from '../space/types.js';
import { checkTime, reasonOf } from './arguments.js';
import type { PastTrial } from './events.js';
import type { History } from './history.js';
import { checkExtras, checkResult, type CheckedResult } from './results.js';
import type { TrialRecord } from './types.js';

/** With no `outcome`, it was stopped where its curve ends. */
export interface CheckedRun extends Partial<CheckedResult> {
  params: AnyParams;
  course?: Pick<PastTrial, 'curve' | 'lastStep' | 'seconds'>;
}

export function checkPast(run: PastTrial, { cube, definition }: History): CheckedRun {
  const { params, result, reason, curve, lastStep, seconds, info } = run;
  return {
    ...(reason !== undefined && { outcome: { reason: reasonOf(reason) } }),
    ...(result !== undefined && checkResult('add', result, definition)),
    ...(info && checkExtras(info)),
    params: cube.check('add', params),
    course: { curve, lastStep, ...checkTime('add', { seconds }) },
  };
}

/** Other fields are let through, so that another search's complete trials can be passed as they are. */
export function checkKnown(
  owner: string,
  given: unknown,
  { cube, definition }: History,
): CheckedRun {
  const { params, score, metrics, info } = (isRecord(given) ? given : {}) as Partial<TrialRecord>;
  const { name } = definition.objectives[0];
  const hasMore = typeof score === 'number' && (metrics || info);
  return {
    params: cube.check(`${owner}.params`, params),
    ...checkResult(owner, hasMore ? { ...info, [name]: score, ...metrics } : score, definition),
  };
}
