import { count, listed } from '../../src/report/format.js';
import type { SharedStudy } from '../../src/study/study.js';
import { measuresOf, roundDuration, type Measure } from '../../src/terminal/spending.js';
import { describeGoal } from './overview.js';

/** Says which study was opened and how far it has come, so that none is ever resumed unawares. */
export function describeArrival(study: SharedStudy, workers = 1): string {
  const { name, label, definition, machine } = study.snapshot();
  const status = machine.status();
  const which = `'${name}' in ${label}`;
  if (!study.arrival.created && status.ended && status.running === 0) {
    return `The study ${which} is already finished.`;
  }
  const limits = measuresOf(status).filter(({ budget }) => budget < Infinity);
  const spent = limits.map((it) => `${amountOf(it, it.spent)} of ${budgetOf(it)}`);
  const { seconds } = status;
  return [
    study.arrival.created
      ? `New study ${which}: ${describeGoal(definition)} in ${limits.map(budgetOf).join(' or ')}${startOf(study)}.`
      : `Resuming the study ${which}: ${listed(spent)} done.`,
    ...(seconds && workers > 1
      ? [
          `The time is summed over the trials, so ${workers} workers need about ` +
            `${roundDuration(Math.max(0, seconds.budget - seconds.spent) / workers)}.`,
        ]
      : []),
    ...lessonsOf(study),
  ].join('\n');
}

const amountOf = ({ unit }: Measure, amount: number) =>
  unit === 'seconds' ? roundDuration(amount) : amount.toLocaleString('en');

const budgetOf = ({ unit, budget }: Measure) =>
  unit === 'seconds' ? `${roundDuration(budget)} of training` : count(budget, unit.slice(0, -1));

function startOf({ arrival: { inherited } }: SharedStudy): string {
  return inherited ? `, from ${inherited.kept} of ${count(inherited.of, 'earlier result')}` : '';
}

function lessonsOf({ arrival: { learned } }: SharedStudy): string[] {
  if (!learned) return [];
  const studies = learned.studies === 1 ? 'an earlier study' : `${learned.studies} earlier studies`;
  return [`It learns from ${count(learned.trials, 'trial')} of ${studies}.`];
}
