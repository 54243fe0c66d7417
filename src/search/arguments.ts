// The checks of what the verbs are given, other than results.
import { checkInteger, checkKeys, isRecord } from '../input/checks.js';
import { InputError, messageOf, show } from '../input/errors.js';
import type { Report } from './events.js';
import type { Entry, History } from './history.js';
import { checkScore } from './results.js';
import type { ReportOptions, TimeSpent, TrialRef } from './types.js';

const MAX_REASON_LENGTH = 4000;

export function findTrial(verb: string, ref: TrialRef, { trials }: History): Entry {
  const given: Record<string, unknown> = isRecord(ref) ? ref : { id: ref };
  const trial = typeof given.id === 'number' ? trials[given.id - 1] : undefined;
  if (!trial) {
    const known =
      trials.length > 0 ? `Ids run from 1 to ${trials.length}.` : 'None has been asked for yet.';
    throw new InputError(
      `${verb}: unknown trial ${show(given.id ?? ref)}. ${known} Pass a trial that ask() returned, or its id.`,
    );
  }
  if (given.seed !== undefined && given.seed !== trial.seed) {
    throw new InputError(
      `${verb}: this trial ${trial.id} comes from another search. Tell it there.`,
    );
  }
  return trial;
}

export function checkReport(
  trial: Entry,
  step: number,
  score: number,
  options: ReportOptions = {},
): Report {
  const time = checkTime('report', options, ['lastStep', 'mayStop']);
  const { lastStep = trial.lastStep } = options;
  return {
    step: checkInteger('report: the step', step, 0),
    score: checkScore('report: the score', score) + 0,
    ...(lastStep !== trial.lastStep && { lastStep: checkInteger('report: lastStep', lastStep, 0) }),
    ...time,
  };
}

export function checkTime(verb: string, options: TimeSpent = {}, others: string[] = []): TimeSpent {
  checkKeys(verb, options, [...others, 'seconds']);
  const { seconds } = options;
  if (seconds === undefined) return {};
  if (Number.isFinite(seconds) && seconds >= 0) return { seconds: seconds + 0 };
  throw new InputError(`${verb}: seconds must be a number of 0 or more, got ${show(seconds)}.`);
}

export function reasonOf(thrown: unknown): string {
  return messageOf(thrown).slice(0, MAX_REASON_LENGTH);
}

export function listOf(name: string, value: unknown = []): unknown[] {
  if (Array.isArray(value)) return value;
  throw new InputError(`${name} must be a list, got ${show(value)}.`);
}
