import type { TuneResult } from '../../src/study/types.js';
import { style } from '../output/style.js';
import { joinWords } from '../setup/words.js';
import { storageOf } from '../study-flags.js';
import type { Findings } from './findings.js';

/** Why a run ended, and what the user can do now. */
export function nextSteps(
  findings: Findings,
  ended: TuneResult['ended'],
  storage: string,
): string[] {
  const { name, status, front } = findings;
  const elsewhere = storage === storageOf({}) ? [] : ['--storage', findings.storage];
  const look = joinWords([
    'stosoo',
    front.length > 0 ? 'report' : 'trials',
    '--name',
    name,
    ...elsewhere,
  ]);
  const goOn = {
    budget: `To go on, run the same command with --budget ${2 * Math.max(status.budget, status.asked)}.`,
    exhausted: 'To go on, widen the space.',
    'time-limit': 'Run the same command to resume.',
    aborted: 'Run the same command to resume.',
  }[ended.reason];
  return [`${ended.message} ${goOn}`, `${style.dim('To see more:')} ${look}`];
}
