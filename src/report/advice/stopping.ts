import type { History } from '../../search/history.js';
import { agreement, BEYOND_CHANCE, scoreAt } from '../analysis/ranks.js';
import { evenly, median } from '../analysis/sample.js';
import type { Advice } from '../data.js';
import { count } from '../format.js';
import { isExplained, isWellSampled, type Findings } from './findings.js';

/** Stopping hides little while it ends a smaller share of the settings than this. */
const FEW = 0.1;
const MOST_COMPARED = 120;
/** A weaker sign than chance would give is enough for a warning, as much is at stake. */
const MISLEADING = -1.3;

/**
 * How well the complete runs' scores, at the step where trials typically stopped, foretold their
 * final order, in standard errors. Undefined if few settings were stopped.
 */
function foresight({ settings, sign }: History) {
  const cutShort = settings.filter(({ complete, stopped }) => complete === 0 && stopped > 0);
  if (cutShort.length <= FEW * settings.length) return undefined;
  const step = median(
    cutShort.map(({ trials }) => trials.find((it) => it.state === 'stopped')!.curve!.at(-1)!.step),
  );
  const complete = settings.flatMap(
    ({ trials }) =>
      trials.find((it) => it.state === 'complete' && scoreAt(it, step) !== undefined) ?? [],
  );
  const strength = agreement(
    evenly(complete, MOST_COMPARED),
    (a, b) => sign * (scoreAt(a, step)! - scoreAt(b, step)!),
    (a, b) => sign * (a.score! - b.score!),
  );
  return { step, stopped: cutShort.length, complete: complete.length, strength };
}

/** Whether settings were stopped on early scores that no complete runs vouch for. */
export function hidesEndings(history: History): boolean {
  const found = foresight(history);
  return found !== undefined && !(found.strength > BEYOND_CHANCE);
}

/** Warns when the runs that led early on tend to end behind, or stopping has left nothing to learn from. */
export function stoppingAdvice({ history, metrics }: Findings): Advice[] {
  const found = foresight(history);
  if (!found) return [];
  const { step, stopped, complete, strength } = found;
  const misleads = strength < MISLEADING;
  const isBlind = !isExplained(metrics[0]) && isWellSampled(history) && hidesEndings(history);
  if (!misleads && !(isBlind && stopped > complete)) return [];
  const sign = misleads
    ? `Among the ${complete} that ran to the end, those that led at that step tended to finish behind.`
    : `The ${complete} that ran to the end did not show that a score at that step foretells the last.`;
  return [
    {
      kind: 'stopping',
      headline: 'Early stopping may be hiding better settings',
      evidence: `${count(stopped, 'setting')} stopped early, typically at step ${step}. ${sign} Raise the grace, or turn early stopping off.`,
    },
  ];
}
