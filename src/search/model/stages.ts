/** A run's length halves every so many stages. */
export const HALVING = 4;
/** The stage at 1/32 of a run. Nothing earlier is looked at. */
export const FIRST_STAGE = 5 * HALVING;
export const HIGHEST_STAGE = 2 * FIRST_STAGE;

/**
 * How far a step lies before the end of its run, on a log scale: 4 half-way, 8 after a quarter. Stage
 * 0 is kept for final scores. Runs of any length, with reports at any interval, meet on this scale.
 */
export function stageOf(step: number, lastStep: number): number {
  const stage = Math.round(HALVING * Math.log2(lastStep / Math.max(step, 0.5)));
  return Math.max(1, Math.min(stage, HIGHEST_STAGE));
}
