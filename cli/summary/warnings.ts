import { formatNumber, limitText, valueText } from '../../src/report/format.js';
import type { Definition } from '../../src/search/definition.js';
import type { Best, Candidate } from '../../src/search/types.js';

export function limitWarnings({ limits }: Definition, closest: Candidate): string[] {
  if (closest.feasible) return [];
  const unmet = Object.entries(limits).flatMap(([name, limit]) => {
    const { estimate } = closest.metrics[name] ?? closest;
    const isMet = estimate >= (limit.min ?? -Infinity) && estimate <= (limit.max ?? Infinity);
    return isMet ? [] : `${name} is ${formatNumber(estimate, 6)}, and must be ${limitText(limit)}`;
  });
  const detail = unmet.length > 0 ? ` At the closest, ${unmet.join('; ')}.` : '';
  return [`No setting has met the limits.${detail}`];
}

export function edgeWarnings({ space }: Definition, { atEdge }: Best): string[] {
  return atEdge.flatMap(({ name, end }) => {
    const parameter = space[name];
    const values = 'values' in parameter ? parameter.values : [parameter.low, parameter.high];
    // There is no less dropout, or weight decay, than none, and no fewer layers than one.
    const least = values[0] === 0 || (values[0] === 1 && parameter.type === 'int');
    if (end === 'low' && least) return [];
    const range = `${valueText(values[0])} to ${valueText(values.at(-1))}`;
    return `${name} is at the ${end} edge of its range (${range}). A wider range may do better.`;
  });
}
