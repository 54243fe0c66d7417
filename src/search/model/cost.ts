import { costOf, isMeasured, type Unit } from '../budget.js';
import type { Entry, Setting } from '../history.js';
import { observe, type Evidence } from './evidence.js';
import { UNWARPED } from './warp.js';

/** Costs that differ by less than this factor are not worth a model. */
const ALIKE = 1.5;
/** Times below this are mostly the clock's own noise. */
const LEAST_SECONDS = 1e-3;

/** The logarithm of what a whole run costs at these settings, if that differs between them. */
export function evidenceOfCost(settings: readonly Setting[], unit: Unit): Evidence | undefined {
  const observations = settings.flatMap(({ point, trials }) => {
    const costs = trials.flatMap((trial) => wholeCost(trial, unit) ?? []);
    const logs = costs.map((cost) => Math.log(Math.max(cost, LEAST_SECONDS)));
    return logs.length > 0 ? observe(point, logs) : [];
  });
  const logs = observations.map(({ reward }) => reward);
  if (Math.max(...logs) - Math.min(...logs) < Math.log(ALIKE)) return undefined;
  return { observations, exact: false, warps: UNWARPED };
}

function wholeCost(trial: Entry, unit: Unit): number | undefined {
  if (!isMeasured(trial, unit)) return undefined;
  if (trial.state === 'complete') return costOf(trial, unit);
  if (trial.state !== 'stopped' || !trial.lastStep) return undefined;
  return (costOf(trial, unit) * trial.lastStep) / costOf(trial, 'steps');
}
