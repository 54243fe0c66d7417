// What to make of a result for a trial that has already ended.
import type { Entry, History } from './history.js';
import type { Outcome } from './results.js';

/** Whether it only says again what is known. */
export function isRepeat(history: History, trial: Entry, outcome: Outcome): boolean {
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
