import type { Point } from '../../space/cube.js';
import type { History, Setting } from '../history.js';
import { isMatchedBy, requiredMetrics } from '../metrics.js';
import { observe, type Evidence } from './evidence.js';
import type { Surrogate } from './surrogate.js';
import { UNWARPED } from './warp.js';

/** A lone score is a penalty if it lies this many times farther off than the others' range and size. */
const FAR_OFF = 100;
/** So many different scores show a range beyond which a repeated one can stand out. */
const ENOUGH_SCORES = 3;

/**
 * Sets apart the settings whose score is a constant that marks them as invalid: the worst of all,
 * and either absurdly so, or shared by several and beyond the others' whole range. Such a score says
 * as little of how the others vary as a failure does, and is modelled as one.
 */
export function sortOut(history: History, settings: Setting[]): { valid: Setting[]; invalid: Set<Setting> } {
  const scored = settings.filter(({ complete }) => complete > 0);
  const [worst, ...others] = new Set(scored.map(({ mean }) => mean).sort((a, b) => a - b));
  const marked = scored.filter(({ mean }) => mean === worst);
  const best = others.at(-1)!;
  const [gap, range] = [others[0] - worst, best - others[0]];
  const isAbsurd = gap > FAR_OFF * (Math.max(range, Math.abs(best)) || Infinity);
  // Beside other metrics, such a score is often a real price, like the size of the largest model.
  const isAlone = requiredMetrics(history.definition).length === 1;
  const standsOut = isAlone && marked.length > 1 && others.length >= ENOUGH_SCORES && gap > range;
  const buysNothing = (setting: Setting) =>
    scored.some((other) => other.mean > worst && isMatchedBy(history, setting, other));
  const invalid = new Set((isAbsurd || standsOut) && marked.every(buysNothing) ? marked : []);
  return { valid: settings.filter((setting) => !invalid.has(setting)), invalid };
}

/** Where runs get through: a reward of 1 for each that did, and −1 for each that did not, if any. */
export function evidenceOfSuccess(
  settings: readonly Setting[],
  invalid = new Set<Setting>(),
): Evidence | undefined {
  if (invalid.size === 0 && !settings.some(({ failed }) => failed > 0)) return undefined;
  const observations = settings.flatMap((setting) => {
    const ended = setting.trials.filter(({ state }) => state !== 'running');
    const rewards = ended.map(({ state }) => (state === 'failed' || invalid.has(setting) ? -1 : 1));
    return ended.length > 0 ? observe(setting.point, rewards) : [];
  });
  return { observations, exact: false, warps: UNWARPED };
}

/** A certain failure is as bad as a score that is lower by this much: about the worst for the best. */
const FAILURE_COST = 5;
/** A risk below this may be no more than the model's blur, near where runs always fail. */
export const SLIGHT_RISK = 0.1;
/** The variance that the model cannot explain if runs fail by chance. Where the setting decides, it is near 0. */
const BY_CHANCE = 0.5;

/** The chance of failing that a mean of `success` stands for. */
export const riskOf = (mean: number) => Math.min(1, Math.max(0, (1 - mean) / 2));

/** How much of a risk remains for a setting that has got through before. */
export function lastingRisk({ noise }: Surrogate, risk: number): number {
  return risk * Math.min(1, noise ** 2 / BY_CHANCE);
}

/** By how much a lasting risk marks a score down, on a model's scale. */
export const riskCost = (risk: number) => FAILURE_COST * Math.max(0, risk - SLIGHT_RISK);

/** The chance that a run fails, at each point. */
export function risksOf(success: Surrogate | undefined, points: readonly Point[]): number[] {
  if (!success) return points.map(() => 0);
  return success.means(points).map(riskOf);
}
