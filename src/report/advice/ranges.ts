import { highest } from '../../search/ranking.js';
import type { RangeParameter } from '../../space/types.js';
import { anchorFor, effectOf } from '../analysis/effect.js';
import type { Advice } from '../data.js';
import { formatShare, listed, valueText } from '../format.js';
import { isExplained, isWellSampled, type Findings } from './findings.js';

/** On the model's scale, where the scores that were seen have a spread of about 1. */
const SLIGHT = 0.25;
const SMALL_SHARE = 0.02;

/** Names the ranges whose best value lies at an end towards which the score clearly improves. */
export function widenAdvice({ history, model, best, metrics }: Findings): Advice[] {
  if (!best?.feasible || !model || !isExplained(metrics[0])) return [];
  const { cube } = history;
  return best.atEdge.flatMap(({ name, end }): Advice[] => {
    const d = cube.axes.findIndex((axis) => axis.name === name);
    const { parameter } = cube.axes[d];
    const effect = effectOf(cube, model, cube.encode(best.params), d);
    if (end === 'high') effect.reverse();
    const [edge, middle] = [effect[0], effect[effect.length >> 1]];
    const peak = highest(effect, ({ mean }) => mean)!;
    const rises = edge.mean - middle.mean > Math.hypot(edge.sd, middle.sd);
    if (!rises || peak.mean - edge.mean > edge.sd / 4) return [];

    const way = end === 'high' ? 'higher' : 'lower';
    let remedy = `Add ${end === 'high' ? 'a value after the last' : 'one before the first'}.`;
    if (!('values' in parameter)) {
      const bound = widerBound(parameter, end);
      if (bound === undefined) return [];
      const range = end === 'high' ? [parameter.low, bound] : [bound, parameter.high];
      remedy = `Try a range from ${range.join(' to ')}, if ${way} values make sense.`;
    }
    return [
      {
        kind: 'widen',
        headline: `Widen the range of ${name}`,
        evidence:
          `Its best value, ${valueText(best.params[name])}, lies at the ${end} end, and ` +
          `${metrics[0].name} improves on the way there. ${remedy}`,
      },
    ];
  });
}

/** Undefined where the bound looks like a natural one: zero, a count of 1, or a fraction of 1. */
function widerBound(range: RangeParameter, end: 'low' | 'high'): number | undefined {
  const { type, low, high, log, step = type === 'int' ? 1 : undefined } = range;
  const tidy = (value: number) => Number(value.toPrecision(12));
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

/** Names the parameters that matter neither across the space nor near the best setting. */
export function unimportantAdvice({ history, model, best, metrics }: Findings): Advice[] {
  if (!best || !model || !metrics.every(isExplained) || !isWellSampled(history)) return [];
  const { cube } = history;
  const shareOf = (name: string) =>
    Math.max(...metrics.map(({ importance }) => importance.find((it) => it.name === name)!.share));

  const idle = cube.axes.filter(({ name, size }, d) => {
    if (size === 1 || shareOf(name) > SMALL_SHARE || !wasVaried(history, d)) return false;
    const anchor = anchorFor(history, cube.encode(best.params), [d]);
    if (!anchor) return false;
    const effect = effectOf(cube, model, anchor, d);
    const means = effect.map(({ mean }) => mean);
    const little = Math.max(SLIGHT, model.noise);
    return (
      Math.max(...means) - Math.min(...means) < little && effect.every(({ sd }) => sd < 2 * little)
    );
  });
  if (idle.length === 0) return [];

  const names = idle.map(({ name }) => name);
  const share = formatShare(Math.max(1e-9, ...names.map(shareOf))).replace('<', 'under ');
  const one = names.length === 1;
  return [
    {
      kind: 'unimportant',
      headline:
        names.length > 4
          ? `${names.length} parameters hardly matter`
          : `${listed(names)} hardly ${one ? 'matters' : 'matter'}`,
      evidence:
        `${one ? 'It accounts' : `Each of ${listed(names)} accounts`} for ${share} of the ` +
        `variation${one || share.startsWith('under') ? '' : ' or less'}, and changes little near ` +
        `the best setting. Hold ${one ? 'it' : 'them'} fixed to leave more trials for the rest.`,
    },
  ];
}

/** Whether there are results from both ends of an axis, or from each of a choice's values. */
function wasVaried({ cube, settings }: Findings['history'], d: number): boolean {
  const { name, ordered, size } = cube.axes[d];
  const units = settings.flatMap(({ complete, params, point }) =>
    complete > 0 && name in params ? point[d] : [],
  );
  if (units.length < 10) return false;
  if (!ordered) return new Set(units).size === size;
  return units.some((unit) => unit <= 0.25) && units.some((unit) => unit >= 0.75);
}
