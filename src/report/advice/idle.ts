import type { Surrogate } from '../../search/model/surrogate.js';
import { anchorFor, effectOf } from '../analysis/effect.js';
import type { Advice } from '../data.js';
import { formatShare, listed } from '../format.js';
import { isExplained, isWellSampled, shareOf, SMALL_SHARE, type Findings } from './findings.js';

/** A share of the final scores' spread. */
const SLIGHT = 0.25;

/** Names the parameters that matter neither across the space nor near the best setting. */
export function unimportantAdvice({ history, model, best, metrics }: Findings): Advice[] {
  if (!best || !model || !metrics.every(isExplained) || !isWellSampled(history)) return [];
  const { cube } = history;
  const mostOf = (name: string) => Math.max(...metrics.map((metric) => shareOf(metric, name)));
  const little = Math.max(SLIGHT * spreadOf(history, model), model.noise);

  const idle = cube.axes.filter(({ name, owner, size }, d) => {
    // One share cannot be held fixed while the others vary.
    if (size === 1 || name !== owner || mostOf(name) > SMALL_SHARE || !wasVaried(history, d))
      return false;
    const anchor = anchorFor(history, cube.encode(best.params), [d]);
    if (!anchor) return false;
    const effect = effectOf(cube, model, anchor, d);
    const means = effect.map(({ mean }) => mean);
    return (
      Math.max(...means) - Math.min(...means) < little && effect.every(({ sd }) => sd < 2 * little)
    );
  });
  if (idle.length === 0) return [];

  const names = idle.map(({ name }) => name);
  const share = formatShare(Math.max(1e-9, ...names.map(mostOf))).replace('<', 'under ');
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

/** On the model's scale it is 1, or less where that scale has to hold early scores too. */
function spreadOf({ trials }: Findings['history'], model: Surrogate): number {
  const targets = trials.flatMap(({ state, score }) =>
    state === 'complete' ? model.toTarget(score!) : [],
  );
  const mean = targets.reduce((sum, target) => sum + target, 0) / targets.length;
  const squares = targets.reduce((sum, target) => sum + (target - mean) ** 2, 0);
  return Math.min(1, Math.sqrt(squares / targets.length));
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
