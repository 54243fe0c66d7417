import type { Advice } from '../data.js';
import { limitText, listed, formatNumber } from '../format.js';
import { budgetAdvice } from './budget.js';
import { failureAdvice } from './failures.js';
import type { Findings } from './findings.js';
import { unimportantAdvice, widenAdvice } from './ranges.js';

/** What the results give reason to do, most pressing first. Each rule is silent without evidence. */
export function advise(findings: Findings): Advice[] {
  const rules = [limitAdvice, failureAdvice, widenAdvice, budgetAdvice, unimportantAdvice];
  return rules.flatMap((rule) => rule(findings));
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
