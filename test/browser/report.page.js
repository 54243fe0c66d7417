import { float, tune } from 'stosoo';

export { createSearch } from 'stosoo';
export * from 'stosoo/report';

export const PLACE = { storage: 'indexeddb://runs', name: 'bowl' };
export const OPTIONS = { space: { x: float(0, 1) }, direction: 'minimize', seed: 1 };

/** Resolves to the best setting. Each curve is longer than a report keeps. */
export async function run(budget) {
  const objective = async ({ x }, trial) => {
    for (let step = 1; step <= 60; step++) await trial.report(step, x + 1 / step);
    return x;
  };
  return (await tune({ ...PLACE, ...OPTIONS, earlyStopping: false, budget, objective })).best;
}
