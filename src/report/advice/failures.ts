import type { Entry, History, Setting } from '../../search/history.js';
import { highest } from '../../search/ranking.js';
import type { AnyAxis } from '../../space/axis.js';
import type { Advice } from '../data.js';
import { count, shorten, valueText } from '../format.js';
import type { Findings } from './findings.js';

/** How rarely failures that strike at random may be blamed on a parameter. */
const FALSE_ALARMS = 0.02;
const LEAST_FAILURE_RATE = 2 / 3;
const MOST_REGIONS = 3;

/** The settings on one side of a value, or at a value. */
interface Region {
  axis: AnyAxis;
  side: 'above' | 'below' | 'at';
  /** The failed setting that bounds it. */
  bound: Setting;
  size: number;
  failures: number;
}

const hasFailed = ({ failed, complete, stopped }: Setting) => failed > complete + stopped;

/** Names the parameter values at which trials fail, or else the commonest of many failures. */
export function failureAdvice({ history }: Findings): Advice[] {
  const advice: Advice[] = [];
  let rest = history.settings.filter(({ trials, running }) => running < trials.length);
  while (advice.length < MOST_REGIONS) {
    const region = failingRegion(history, rest);
    if (!region) break;
    const d = history.cube.axes.indexOf(region.axis);
    const inside = new Set(rest.filter((setting) => holds(region, d, setting)));
    rest = rest.filter((setting) => !inside.has(setting));
    advice.push(describe(region, [...inside], rest));
  }
  return advice.length > 0 ? advice : scatteredFailures(history);
}

/** The region in which failures gather most, if chance is a poor explanation of it. */
function failingRegion({ cube }: History, settings: Setting[]): Region | undefined {
  const failures = settings.filter(hasFailed).length;
  const regions = cube.axes.flatMap((axis, d) => regionsAlong(axis, d, settings));
  const logFactorials = [0];
  for (let i = 1; i <= settings.length; i++) logFactorials.push(logFactorials[i - 1] + Math.log(i));
  const logChoose = (n: number, k: number) =>
    logFactorials[n] - logFactorials[k] - logFactorials[n - k];

  // The hypergeometric chance of so many failures there, which dominates Fisher's exact test.
  const surprise = (region: Region) =>
    logChoose(settings.length, region.size) -
    logChoose(failures, region.failures) -
    logChoose(settings.length - failures, region.size - region.failures);
  const least = Math.max(LEAST_FAILURE_RATE, failures / settings.length);
  const suspects = regions.filter((it) => it.failures >= 2 && it.failures / it.size >= least);
  const worst = highest(suspects, surprise);
  return worst && surprise(worst) > Math.log(regions.length / FALSE_ALARMS) ? worst : undefined;
}

/** Every region along an axis that starts at a failure. */
function regionsAlong(axis: AnyAxis, d: number, settings: Setting[]): Region[] {
  const byValue = new Map<number, Setting[]>();
  for (const setting of settings) {
    if (axis.valueIn(setting.params) === undefined) continue;
    const unit = setting.point[d];
    if (!byValue.get(unit)?.push(setting)) byValue.set(unit, [setting]);
  }
  const groups = [...byValue].sort(([a], [b]) => a - b).map(([, group]) => group);
  const sweep = (side: Region['side'], inOrder: Setting[][]) => {
    let [size, failures] = [0, 0];
    return inOrder.flatMap((group): Region[] => {
      const failed = group.filter(hasFailed);
      size += group.length;
      failures += failed.length;
      return failed.length > 0 ? [{ axis, side, bound: failed[0], size, failures }] : [];
    });
  };
  return axis.ordered
    ? [...sweep('below', groups), ...sweep('above', groups.toReversed())]
    : groups.flatMap((group) => sweep('at', [group]));
}

function holds({ axis, side, bound }: Region, d: number, { params, point }: Setting): boolean {
  const offset = point[d] - bound.point[d];
  return axis.owner in params && { above: offset >= 0, below: offset <= 0, at: offset === 0 }[side];
}

function describe(region: Region, inside: Setting[], outside: Setting[]): Advice {
  const { axis, side, bound, size, failures } = region;
  const value = valueText(axis.valueIn(bound.params), 3);
  const where = side === 'at' ? value : `${value} or ${side}`;
  const others = outside.filter(hasFailed).length || 'none';
  const remedy =
    side === 'at'
      ? 'drop that value'
      : axis.name === axis.owner
        ? 'narrow the range'
        : 'add a constraint';
  return {
    kind: 'failures',
    headline: `Trials fail when ${axis.name} is ${where}`,
    evidence:
      `${failures === size ? 'All' : `${failures} of the`} ${size} settings there failed, against ${others} of the other ` +
      `${outside.length}. Fix the cause or ${remedy}. ` +
      commonestReason(inside.flatMap(({ trials }) => trials)),
  };
}

function scatteredFailures({ trials }: History): Advice[] {
  const ended = trials.filter(({ state }) => state !== 'running' && state !== 'retracted').length;
  const failed = trials.filter(({ state }) => state === 'failed').length;
  if (failed === 0 || (failed < ended && (failed < 3 || failed < ended / 5))) return [];
  const extent =
    failed === ended
      ? `${ended === 1 ? 'The only trial' : `All ${count(ended, 'trial')}`} failed.`
      : `${failed} of ${count(ended, 'trial')} failed, and no single parameter clearly explains which.`;
  return [
    {
      kind: 'failures',
      headline: 'Find out why trials fail',
      evidence: `${extent} ${commonestReason(trials)}`,
    },
  ];
}

function commonestReason(trials: readonly Entry[]): string {
  const counts = new Map<string, number>();
  for (const { reason } of trials.filter(({ state }) => state === 'failed')) {
    const [line] = reason?.trim().split('\n') ?? [];
    if (line !== undefined) counts.set(line, (counts.get(line) ?? 0) + 1);
  }
  const [reason, times] = highest(counts, ([, amount]) => amount)!;
  const lead = counts.size === 1 ? 'The' : times > 1 ? 'The commonest' : 'One';
  return `${lead} reason: “${shorten(reason, 160)}”`;
}
