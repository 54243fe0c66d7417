import { InputError, show } from '../src/input/errors.js';
import type { StudySnapshot } from '../src/study/snapshot.js';
import type { StudyTrial } from '../src/study/types.js';

export function parseId(typed: string): number {
  if (/^#?\d+$/.test(typed)) return Number(typed.replace('#', ''));
  throw new InputError(`A trial's id is a whole number, such as 7, got ${show(typed)}.`);
}

/** The search's own refusal speaks of its methods, which mean nothing in a shell. */
export function findTrial(study: StudySnapshot, id: number, source: 'ask' | 'trials'): StudyTrial {
  const { length } = study.machine.history.trials;
  if (id >= 1 && id <= length) return study.trial(id);
  const known = length > 0 ? `Ids run from 1 to ${length}.` : 'It has none yet.';
  throw new InputError(
    `The study ${show(study.name)} has no trial ${id}. ${known} Give an id that 'stosoo ${source}' printed.`,
  );
}
