import type { Definition } from './events.js';
import type { History, Setting } from './history.js';
import { nonDominated } from './ranking.js';
import type { Limit } from './types.js';

/** A measured quantity. Its rewards are its values times `sign`, so that higher is better. */
export interface Metric {
  name: string;
  sign: 1 | -1;
}

/** The metrics that every result must hold: the objectives, then the others that have a limit. */
export function requiredMetrics({ objectives, limits }: Definition): string[] {
  return [...new Set([...objectives.map(({ name }) => name), ...Object.keys(limits)])];
}

export function metricOf({ objectives, limits }: Definition, name: string): Metric {
  const objective = objectives.find((other) => other.name === name);
  const rises = objective
    ? objective.direction === 'maximize'
    : name in limits && limits[name].max === undefined;
  return { name, sign: rises ? 1 : -1 };
}

/** The mean of a required metric over a setting's complete trials. */
export function meanOf(history: History, setting: Setting, name: string): number {
  let [mean, count] = [0, 0];
  for (const trial of setting.trials) {
    if (trial.state === 'complete') mean += history.valueOf(trial, name) / ++count - mean / count;
  }
  return mean;
}

/** How far a value lies outside a limit, as a share of the bound that it breaks. */
export function excess(value: number, { min = -Infinity, max = Infinity }: Limit): number {
  const bound = Math.min(max, Math.max(min, value));
  return Math.abs(value - bound) / (Math.abs(bound) || 1);
}

/** How far a setting's means are from meeting the limits: 0 if they do. */
export function observedExcess(history: History, setting: Setting): number {
  const { limits } = history.definition;
  let sum = 0;
  for (const name in limits) sum += excess(meanOf(history, setting, name), limits[name]);
  return sum;
}

/** Whether another setting's means are as good on every objective, and as close to the limits. */
export function isMatchedBy(history: History, setting: Setting, other: Setting): boolean {
  const { definition } = history;
  const lead = (name: string) =>
    metricOf(definition, name).sign *
    (meanOf(history, setting, name) - meanOf(history, other, name));
  return (
    observedExcess(history, other) <= observedExcess(history, setting) &&
    definition.objectives.every(({ name }) => lead(name) <= 0)
  );
}

export function observedFront(history: History, settings: readonly Setting[]): Setting[] {
  const { definition } = history;
  const metrics = definition.objectives.map(({ name }) => metricOf(definition, name));
  return nonDominated(settings, (setting) =>
    metrics.map(({ name, sign }) => sign * meanOf(history, setting, name)),
  );
}

/** Where different settings tie, the values are coarse, and so many matches count as one. */
const MATCHES_IF_COARSE = 3;

/**
 * Whether a setting always gives this metric the same value: because the user says so, or because
 * `enough` replicates have matched and none has differed. Until one does, a count that is told beside a
 * fractional metric, such as bytes beside an accuracy, is taken to be exact too.
 */
export function isExact(history: History, name: string, enough = 1): boolean {
  const { definition, trials } = history;
  if (definition.noise === 'none') return true;
  const matches = matchesOf(history, name);
  if (matches === undefined) return false;
  if (matches >= enough * MATCHES_IF_COARSE) return true;
  if (matches >= enough && !hasTies(history, name)) return true;

  const isCount = (metric: string) =>
    trials.every((t) => t.state !== 'complete' || Number.isInteger(history.valueOf(t, metric)));
  // The objectives are never all presumed so: nothing would be repeated, and no noise found out.
  const objectives = definition.objectives.map((objective) => objective.name);
  const beside = objectives.includes(name) ? objectives : requiredMetrics(definition);
  return isCount(name) && !beside.every(isCount);
}

/** One matching replicate is enough to search by, but can be chance. A claim of no noise takes two. */
export const isSurelyExact = (history: History, name: string) => isExact(history, name, 2);

/** A metric's value in each of a setting's complete trials. */
export function valuesOf(history: History, { trials }: Setting, name: string): number[] {
  return trials.flatMap((trial) =>
    trial.state === 'complete' ? history.valueOf(trial, name) : [],
  );
}

/** Whether a setting has had several runs, all with the same value of a metric. */
export function isSteady(history: History, setting: Setting, name: string): boolean {
  const values = valuesOf(history, setting, name);
  return values.length > 1 && values.every((value) => value === values[0]);
}

/** How many replicates have given the same value again, or undefined once one has not. */
function matchesOf(history: History, name: string): number | undefined {
  let matches = 0;
  for (const setting of history.settings) {
    if (setting.complete < 2) continue;
    if (!isSteady(history, setting, name)) return undefined;
    matches += setting.complete - 1;
  }
  return matches;
}

function hasTies(history: History, name: string): boolean {
  const seen = new Set<number>();
  return history.settings.some(
    (setting) =>
      setting.complete > 0 && seen.size === seen.add(meanOf(history, setting, name)).size,
  );
}
