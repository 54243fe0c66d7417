import { mean, standardError } from '../summary.js';

/** A regret this far below random search's is as good as none. */
const FLOOR = 0.05;

/**
 * The geometric mean of regrets, one list for each problem, each in units of random search's
 * median there. Only the seeds add to its standard error, since the problems are fixed.
 */
export function scoreOf(regrets: number[][]): { value: number; error: number } {
  const logs = regrets.map((runs) => runs.map((regret) => Math.log(Math.max(FLOOR, regret))));
  const value = Math.exp(mean(logs.map(mean)));
  return { value, error: (value * Math.hypot(...logs.map(standardError))) / logs.length };
}

export function formatScore(regrets: number[][]): string {
  const { value, error } = scoreOf(regrets);
  return `${value.toFixed(3)} ± ${error.toFixed(3)}`;
}
