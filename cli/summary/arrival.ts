import type { SharedStudy } from '../../src/study/study.js';
import { count } from '../output/format.js';
import { describeGoal, endedTrials } from './overview.js';

/** Says which study was opened and how far it has come, so that none is ever resumed unawares. */
export function describeArrival(study: SharedStudy): string {
  const { name, label, definition, machine } = study.snapshot();
  const { created, inherited } = study.arrival;
  const status = machine.status();
  const which = `'${name}' in ${label}`;
  if (created) {
    const source = inherited
      ? `, from ${inherited.kept} of ${count(inherited.of, 'earlier result')}`
      : '';
    return `New study ${which}: ${describeGoal(definition)} in ${count(status.budget, 'trial')}${source}.`;
  }
  if (status.ended && status.running === 0) return `The study ${which} is already finished.`;
  return `Resuming the study ${which}: ${endedTrials(status)} of ${count(status.budget, 'trial')} done.`;
}
