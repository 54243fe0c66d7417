import type { Definition } from '../search/definition.js';
import type { SearchMachine } from '../search/machine.js';
import type { Notes, TunerSettings } from './events.js';
import type { Log } from './log.js';
import type { StudyTrial } from './types.js';

/** A study as it was last read. */
export interface StudySnapshot {
  readonly name: string;
  /** Names the storage, without a password. */
  readonly label: string;
  /** As at creation. The present budget is in `machine.history.spending`. */
  readonly definition: Definition;
  readonly settings: TunerSettings;
  readonly notes: Notes;
  /** For looking only. It may be another object after a refresh. */
  readonly machine: SearchMachine;
  /** Grows with every change. */
  readonly version: number;
  /** In ms since 1970. */
  readonly updatedAt: number;
  trial(id: number): StudyTrial;
  trials(): StudyTrial[];
}

/** The study behind each `TuneResult`, by its list of trials, which survives a copy of the result. */
export const resultOrigins = new WeakMap<object, StudySnapshot>();

export function snapshotOf({ name, storage, state, length }: Log): StudySnapshot {
  return {
    name,
    label: storage.label,
    definition: state.header!.definition,
    settings: state.header!.settings ?? {},
    notes: state.notes,
    machine: state.machine,
    version: length,
    updatedAt: state.updatedAt,
    trial: (id) => state.trial(id),
    trials: () => state.trials(),
  };
}
