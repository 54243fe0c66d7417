import { highest } from '../../search/ranking.js';
import type { AnyCondition, AxisParameter, RangeParameter } from '../../space/types.js';
import { effectOf } from '../analysis/effect.js';
import type { Advice } from '../data.js';
import { valueText } from '../format.js';
import { shareOf, SMALL_SHARE, type Findings } from './findings.js';

type End = 'low' | 'high';

const tidy = (value: number) => Number(value.toPrecision(12));

/** Names the parameters that matter, whose best value lies at an end towards which the score improves. */
export function widenAdvice({ history, model, best, metrics: [metric] }: Findings): Advice[] {
  if (!best?.feasible || !model) return [];
  const { cube } = history;
  return best.atEdge.flatMap(({ name, end }): Advice[] => {
    if (shareOf(metric, name) <= SMALL_SHARE) return [];
    const d = cube.axes.findIndex((axis) => axis.name === name);
    const effect = effectOf(cube, model, cube.encode(best.params), d);
    if (end === 'high') effect.reverse();
    const [edge, middle] = [effect[0], effect[effect.length >> 1]];
    const peak = highest(effect, ({ mean }) => mean)!;
    const rises = edge.mean - middle.mean > Math.hypot(edge.sd, middle.sd);
    if (!rises || peak.mean - edge.mean > edge.sd / 4) return [];

    const remedy = remedyFor(cube.axes[d].parameter, end);
    if (!remedy) return [];
    return [
      {
        kind: 'widen',
        headline: `Widen the range of ${name}`,
        evidence:
          `Its best value, ${valueText(best.params[name])}, lies at the ${end} end, and ` +
          `${metric.name} improves on the way there. ${remedy.text}`,
        ...(remedy.parameter && { wider: { name, parameter: remedy.parameter } }),
      },
    ];
  });
}

/** Undefined where the end looks like a natural one: zero, a count of 1, or a fraction of 1. */
function remedyFor(
  given: AxisParameter,
  end: End,
): { text: string; parameter?: AxisParameter } | undefined {
  const proviso = `if ${end === 'high' ? 'higher' : 'lower'} values make sense`;
  if (!('values' in given)) {
    const bound = widerBound(given, end);
    if (bound === undefined) return undefined;
    const parameter = { ...given, [end]: bound };
    return {
      text: `Try a range from ${parameter.low} to ${parameter.high}, ${proviso}.`,
      parameter,
    };
  }
  const numbers = given.values.filter((value) => typeof value === 'number');
  if (numbers.length < given.values.length) {
    return { text: `Add ${end === 'high' ? 'a value after the last' : 'one before the first'}.` };
  }
  const next = nextValue(end === 'high' ? numbers.toReversed() : numbers);
  if (next === undefined) return undefined;
  const values = end === 'high' ? [...numbers, next] : [next, ...numbers];
  const parameter = { ...given, values };
  return { text: `Add ${next} to its values, if that makes sense.`, parameter };
}

function widerBound(range: RangeParameter<AnyCondition>, end: End): number | undefined {
  const { type, low, high, log, step = type === 'int' ? 1 : undefined } = range;
  const isFraction = type === 'float' && !log && low >= 0 && high <= 1;
  const bound = end === 'low' ? low : high;
  const factor = step ? 4 : 10;
  const wanted =
    end === 'high'
      ? Math.min(log ? high * factor : 2 * high - low, isFraction ? 1 : Infinity)
      : Math.max(log ? low / factor : 2 * low - high, low < 0 ? -Infinity : Number(type === 'int'));
  const change = step ? Math.trunc(tidy((wanted - bound) / step)) * step : wanted - bound;
  const widens = end === 'high' ? change > 0 : change < 0;
  return widens && bound !== 0 ? tidy(bound + change) : undefined;
}

/** The value that would come before these, by their common difference or else by their ratio. */
function nextValue(values: number[]): number | undefined {
  const [first, second, third] = values;
  const isEven = tidy(first - second) === tidy(second - third) || first * second <= 0;
  const byDifference = tidy(2 * first - second);
  let next = isEven && byDifference * first > 0 ? byDifference : tidy((first * first) / second);
  if (values.every(Number.isInteger)) next = Math.round(next);
  // Fractions such as a momentum close in on 1.
  else if (first >= 0.5 && first <= 1 && next >= 1 && second < first) next = tidy((1 + first) / 2);
  return next * first > 0 && !values.includes(next) ? next : undefined;
}
