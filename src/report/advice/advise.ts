import type { SearchMachine } from '../../search/machine.js';
import type { Advice, Rivals } from '../data.js';
import { count, formatNumber, limitText, listed } from '../format.js';
import { budgetAdvice } from './budget.js';
import { failureAdvice } from './failures.js';
import { findingsOf, isExplained, isWellSampled, type Findings } from './findings.js';
import { unimportantAdvice } from './idle.js';
import { rivalsOf } from './rivals.js';
import { hidesEndings, stoppingAdvice } from './stopping.js';
import { widenAdvice } from './widen.js';

/** The most pressing first. Each rule is silent without evidence. */
const RULES = [
  limitAdvice,
  failureAdvice,
  stoppingAdvice,
  flatAdvice,
  widenAdvice,
  budgetAdvice,
  unimportantAdvice,
];

/** What a search has found, and what that gives reason to do. The report and the summary both say this. */
export function advise(machine: SearchMachine): Findings & { advice: Advice[]; rivals?: Rivals } {
  const findings = findingsOf(machine);
  const all = RULES.flatMap((rule) => rule(findings));
  // More trials are of no use only within the ranges, so a wider range is the better advice.
  const isCramped = all.some(({ kind }) => kind === 'widen');
  const advice = all.filter(({ kind }) => !(isCramped && kind === 'stop'));
  return { ...findings, advice, rivals: rivalsOf(findings) };
}

function limitAdvice({ history, best, front }: Findings): Advice[] {
  const closest = best ?? front.at(0);
  if (!closest || closest.feasible) return [];
  const standings = Object.entries(history.definition.limits).map(([name, limit]) => {
    const { estimate } = closest.metrics[name] ?? closest;
    return `${name} ${formatNumber(estimate)} (the limit is ${limitText(limit)})`;
  });
  return [
    {
      kind: 'limits',
      headline: 'Loosen the limits, or widen the space',
      evidence: `No setting has met them. The closest has ${listed(standings)}.`,
    },
  ];
}

const LEAST_EQUAL = 8;

/** Speaks up when many settings have made no difference to the first objective. */
function flatAdvice({ history, metrics: [metric] }: Findings): Advice[] {
  const scores = history.trials.flatMap(({ state, score }) => (state === 'complete' ? score! : []));
  const scored = history.settings.filter(({ complete }) => complete > 0).length;
  if (scores.every((score) => score === scores[0])) {
    const advice: Advice = {
      kind: 'flat',
      headline: 'Check that the parameters are used',
      evidence: `All ${count(scored, 'setting')} with a score got exactly ${formatNumber(scores[0])}. Either the training ignores them, or ${metric.name} is too coarse to tell them apart.`,
    };
    return scored >= LEAST_EQUAL ? [advice] : [];
  }
  if (isExplained(metric) || !isWellSampled(history) || hidesEndings(history)) return [];
  return [
    {
      kind: 'flat',
      headline: 'Reduce the noise, or widen the ranges',
      evidence: `The settings so far do not predict ${metric.name} clearly better than chance. Validate on more data or average a few seeds in each trial, and small differences will show.`,
    },
  ];
}
