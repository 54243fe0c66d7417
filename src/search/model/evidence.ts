import type { Point } from '../../space/cube.js';
import type { History, Setting } from '../history.js';
import { isExact, valuesOf, type Metric } from '../metrics.js';
import { Curves } from './curves.js';
import { warpsOf, type Warps } from './warp.js';

/** What the trials of one setting showed. */
export interface Observation {
  point: Point;
  /** The mean over `count` runs. Higher is better. */
  reward: number;
  count: number;
  /** The root of the runs' summed squared distances from their mean. */
  scatter: number;
  /** Above 0 for a glimpse of a curve before its end. Those of one point come from one run. */
  stage?: number;
}

/** What a model is fitted to. */
export interface Evidence {
  observations: Observation[];
  /** Whether the rewards are free of noise. */
  exact: boolean;
  warps: Warps;
  /** Set when there are glimpses of curves among the observations. */
  curves?: Curves;
}

/** How many of one setting's runs help to set the scale. */
const MOST_RUNS = 32;

/** What these settings' results and curves show of a metric. At least one of them must have a score. */
export function evidenceOf(
  history: History,
  metric: Metric,
  settings: Setting[],
  { curves: withCurves = true } = {},
): Evidence {
  const scored = settings.filter((setting) => setting.complete > 0);
  const runs = scored.map((setting) =>
    valuesOf(history, setting, metric.name).map((value) => metric.sign * value),
  );
  const isScore = metric.name === history.definition.objectives[0].name;
  const curves = isScore && withCurves ? curvesOf(history, settings) : undefined;
  const glimpses = (curves?.evidence() ?? []).map(({ trial, ...glimpse }) => ({
    ...observe(trial.setting.point, [glimpse.reward]),
    ...glimpse,
  }));
  const observations = [...scored.map(({ point }, i) => observe(point, runs[i])), ...glimpses];
  // The scale comes from the runs. Means can lie so close together as to leave no room for noise.
  const rewards = [
    ...runs.flatMap((each) => each.slice(0, MOST_RUNS)),
    ...glimpses.map(({ reward }) => reward),
  ];
  const exact = isExact(history, metric.name);
  return { observations, exact, warps: warpsOf(rewards), ...(glimpses.length > 0 && { curves }) };
}

export function observe(point: Point, rewards: number[]): Observation {
  // Dividing first keeps huge rewards from overflowing, and equal ones exact.
  const reward = rewards.reduce((mean, next, i) => mean + (next / (i + 1) - mean / (i + 1)), 0);
  const scatter = rewards.reduce((sum, next) => Math.hypot(sum, next - reward), 0);
  return { point, reward, count: rewards.length, scatter };
}

/** Curves make a model slower, so it sees them only if they decide what stops, or are all there is of a trial. */
function curvesOf(history: History, settings: Setting[]): Curves | undefined {
  const { earlyStopping } = history.definition;
  const matter =
    (earlyStopping && !earlyStopping.reduction) || settings.some(({ stopped }) => stopped > 0);
  return matter ? new Curves(history, settings) : undefined;
}
