// What can be done with a trial that has already ended.
import { InputError } from '../input/errors.js';
import type { Entry, History } from './history.js';
import type { Outcome } from './results.js';

/** Lets a second outcome pass only if it says again what is known. */
export function checkRepeat(verb: string, history: History, trial: Entry, outcome: Outcome): void {
  if (isRepeat(history, trial, outcome)) return;
  const { id, state, score, reason } = trial;
  const was =
    state === 'failed'
      ? `failed (${reason})`
      : `been ${state === 'complete' ? `told ${score}` : state}`;
  throw new InputError(
    `${verb}: trial ${id} has already ${was}. A trial has one result; to record another run of its setting, use add(params, score). To replace a wrong one, retract and retry the trial.`,
  );
}

function isRepeat(history: History, trial: Entry, outcome: Outcome): boolean {
  if ('reason' in outcome) return trial.state === 'failed';
  const { score, metrics = {} } = history.unpack(outcome.result);
  const names = Object.keys({ ...metrics, ...trial.metrics });
  return score === trial.score && names.every((name) => metrics[name] === trial.metrics?.[name]);
}

/** Whether a trial that was told to stop went on as far as a complete one, so that its score is final. */
export function ranToTheEnd({ trials }: History, { curve, stoppedAt, lastStep }: Entry): boolean {
  const reached = curve!.at(-1)!.step;
  if (reached === stoppedAt) return false;
  if (lastStep !== undefined) return reached >= lastStep;
  const ends = trials.flatMap((other) =>
    other.state === 'complete' && other.curve ? other.curve.at(-1)!.step : [],
  );
  return ends.length > 0 && ends.every((end) => end <= reached);
}

/** The reason that a retracted trial shows, which keeps what it had come to. */
export function retractionOf({ id, state, score, reason }: Entry, why?: string): string {
  if (state === 'running') {
    throw new InputError(`retract: trial ${id} has no result yet. To end it without one, fail it.`);
  }
  let was = 'it was stopped early';
  if (state === 'complete') was = `its score was ${score}`;
  if (state === 'failed') was = `it had failed: ${reason}`;
  return why ? `${why} (${was})` : was;
}

export function checkRetry({ id, state, origin }: Entry): void {
  const refuse = (why: string) => new InputError(`retry: trial ${id} ${why}`);
  if (origin === 'added') throw refuse('was run elsewhere. To run its setting here, queue it.');
  if (state === 'running') throw refuse('has not ended, so there is nothing to run again yet.');
  if (state === 'failed' || state === 'retracted') return;
  throw refuse(`did not fail: it is ${state}. If its result is wrong, retract it first.`);
}
