import type { Definition } from '../../search/definition.js';
import type { History } from '../../search/history.js';
import { SearchMachine } from '../../search/machine.js';
import type { TrialRecord } from '../../search/types.js';

/** A search that takes in trials made elsewhere. Its algorithm keeps no state, and is never asked. */
export function emptyLike(definition: Definition): SearchMachine {
  return new SearchMachine({ ...definition, algorithm: { name: 'random' } });
}

/** Takes a trial into a search from `emptyLike`, under the next free id. */
export function replay(machine: SearchMachine, trial: TrialRecord): void {
  const { params, seed, state, score, metrics, curve = [], reason = '', lastStep, seconds } = trial;
  const id = machine.history.trials.length + 1;
  machine.apply({ type: 'asked', id, params, seed });
  if (state === 'retracted') return machine.apply({ type: 'retracted', id, reason });
  curve.forEach((point, i) => {
    const stop = state === 'stopped' && i === curve.length - 1;
    machine.apply({ type: 'reported', id, ...point, lastStep, ...(stop && { stop, seconds }) });
  });
  if (state === 'failed') machine.apply({ type: 'failed', id, reason, seconds });
  if (state === 'complete') {
    const result = { [machine.definition.objectives[0].name]: score!, ...metrics };
    machine.apply({ type: 'told', id, result, seconds });
  }
}

/** The history that just these trials would have made. */
export function historyOf(definition: Definition, trials: readonly TrialRecord[]): History {
  const machine = emptyLike(definition);
  for (const trial of trials) replay(machine, trial);
  return machine.history;
}
