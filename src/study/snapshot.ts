import type { Definition } from '../search/definition.js';
import type { SearchMachine } from '../search/machine.js';
import type { TunerSettings } from './events.js';
import type { Log } from './log.js';
import type { StudyTrial } from './types.js';

/** A study as it was last read. */
export interface StudySnapshot {
  readonly name: string;
  /** Names the storage, without a password. */
  readonly label: string;
  /** As at creation. The present budget is in `machine.status()`. */
  readonly definition: Definition;
  readonly settings: TunerSettings;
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
    machine: state.machine,
    version: length,
    updatedAt: state.updatedAt,
    trial: (id) => state.trial(id),
    trials: () => state.trials(),
  };
}
