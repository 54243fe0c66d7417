import type { Point } from '../../space/cube.js';
import type { Entry, History, Setting } from '../history.js';
import { isExact, type Metric } from '../metrics.js';
import { UNWARPED, warpsOf, type Warps } from './warp.js';

/** What the trials of one setting showed. */
export interface Observation {
  point: Point;
  /** The mean over `count` runs. Higher is better. */
  reward: number;
  count: number;
  /** The root of the runs' summed squared distances from their mean. */
  scatter: number;
  /** Whether the reward is inferred from a trial that was stopped early. */
  guessed?: boolean;
}

/** What a model is fitted to. */
export interface Evidence {
  observations: Observation[];
  /** Whether the rewards are free of noise. */
  exact: boolean;
  warps: Warps;
}

/** How many of one setting's runs help to set the scale. */
const MOST_RUNS = 32;

/** What these settings show of a metric. At least one of them must have a score. */
export function evidenceOf(history: History, metric: Metric, settings: Setting[]): Evidence {
  const scored = settings.filter((setting) => setting.complete > 0);
  const runs = scored.map(({ trials }) =>
    trials.filter(isComplete).map((trial) => metric.sign * history.valueOf(trial, metric.name)),
  );
  const isScore = metric.name === history.definition.objectives[0].name;
  const guessed = isScore ? guesses(history.sign, settings) : [];
  const observations = [...scored.map(({ point }, i) => observe(point, runs[i])), ...guessed];
  // The scale comes from the runs. Means can lie so close together as to leave no room for noise.
  const rewards = [
    ...runs.flatMap((each) => each.slice(0, MOST_RUNS)),
    ...guessed.map(({ reward }) => reward),
  ];
  return { observations, exact: isExact(history, metric.name), warps: warpsOf(rewards) };
}

/** Where runs get through: a reward of 1 for each that did, and −1 for each that failed. */
export function evidenceOfSuccess(settings: Setting[]): Evidence {
  const observations = settings.flatMap(({ point, trials }) => {
    const ended = trials.filter(({ state }) => state !== 'running');
    const rewards = ended.map(({ state }) => (state === 'failed' ? -1 : 1));
    return ended.length > 0 ? observe(point, rewards) : [];
  });
  return { observations, exact: false, warps: UNWARPED };
}

function observe(point: Point, rewards: number[]): Observation {
  // Dividing first keeps huge rewards from overflowing, and equal ones exact.
  const reward = rewards.reduce((mean, next, i) => mean + (next / (i + 1) - mean / (i + 1)), 0);
  const scatter = rewards.reduce((sum, next) => Math.hypot(sum, next - reward), 0);
  return { point, reward, count: rewards.length, scatter };
}

/**
 * Where stopped trials would have ended: their last score, plus what complete trials typically
 * gained from that step on. Having been stopped, none is put above the best complete trial.
 */
function guesses(sign: number, settings: Setting[]): Observation[] {
  const stopped = settings.filter((setting) => setting.complete === 0 && setting.stopped > 0);
  if (stopped.length === 0) return [];
  const complete = settings.flatMap(({ trials }) => trials.find(isComplete) ?? []);
  const ceiling = Math.max(...complete.map(({ setting }) => setting.mean));
  const rewardAt = ({ curve }: Entry, step: number) =>
    sign * (curve?.find((point) => point.step >= step)?.score ?? NaN);

  const gains = new Map<number, number>();
  return stopped.map(({ point, trials }) => {
    const trial = trials.find(({ state }) => state === 'stopped')!;
    const step = trial.stoppedAt!;
    if (!gains.has(step)) {
      const all = complete.map((other) => sign * other.score! - rewardAt(other, step));
      gains.set(step, lowerMedian(all.filter(Number.isFinite)) ?? 0);
    }
    const reward = Math.min(ceiling, rewardAt(trial, step) + gains.get(step)!);
    return { point, reward, count: 1, scatter: 0, guessed: true };
  });
}

const isComplete = ({ state }: Entry) => state === 'complete';

const lowerMedian = (values: number[]) => values.sort((a, b) => a - b).at((values.length - 1) >> 1);
