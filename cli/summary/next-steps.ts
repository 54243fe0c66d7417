import type { RunSetup, TuneResult } from '../../src/study/types.js';
import { measuresOf, roundDuration } from '../../src/terminal/spending.js';
import { style } from '../../src/terminal/style.js';
import { formatBudget } from '../budget.js';
import { joinWords } from '../setup/words.js';
import { storageOf } from '../study-flags.js';
import type { Findings } from './findings.js';

/** What the run was given, and how many seconds it took. */
export type Terms = RunSetup & { storage: string; budget?: unknown; elapsed: number };

/** Why a run ended, and what the user can do now. */
export function nextSteps(findings: Findings, result: TuneResult, terms: Terms): string[] {
  const { name, front } = findings;
  const elsewhere = terms.storage === storageOf({}) ? [] : ['--storage', findings.storage];
  const look = joinWords([
    'stosoo',
    front.length > 0 ? 'report' : 'trials',
    '--name',
    name,
    ...elsewhere,
  ]);
  const goOn = {
    budget: useTheTime(findings, result, terms) ?? raiseTheBudget(findings),
    exhausted: 'To go on, widen the space.',
    target: 'To go on, run the same command with a harder --until, or none.',
    converged: 'To go on all the same, run the same command without --until.',
    'time-limit': 'Run the same command to resume.',
    aborted: 'Run the same command to resume.',
  }[result.ended.reason];
  return [`${result.ended.message} ${goOn}`.trim(), `${style.dim('To see more:')} ${look}`];
}

function raiseTheBudget({ status, advice }: Findings): string {
  if (advice.some(({ kind }) => kind === 'stop')) return '';
  const doubled = measuresOf(status)
    .filter(({ budget }) => budget < Infinity)
    .map(({ unit, spent, budget }) => formatBudget(unit, 2 * Math.max(spent, budget)));
  return `To go on, run the same command with --budget ${doubled.join(',')}.`;
}

/** Whoever gives a time limit and no budget probably meant to search for that long. */
function useTheTime({ status }: Findings, { trials }: TuneResult, terms: Terms) {
  const { timeLimit = Infinity, elapsed, workers = 1, budget } = terms;
  const left = timeLimit - elapsed;
  if (budget !== undefined || status.seconds || !(left > 0 && left < Infinity)) return undefined;
  const spent = trials.reduce(
    (sum, { seconds = 0, origin }) => sum + (origin === 'added' ? 0 : seconds),
    0,
  );
  return (
    `The time limit, with ${roundDuration(left)} left, only cuts a run short. To search for ` +
    `that long, run the same command with --budget ${formatBudget('seconds', spent + workers * left)}.`
  );
}
