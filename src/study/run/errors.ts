import { InputError } from '../../input/errors.js';

/**
 * Thrown by an objective, in a worker too, to end the whole run at once: the mistake is in the
 * set-up, so every trial would meet it. The trial is not failed and costs no budget.
 */
export class SetupError extends InputError {}

/** The first trials all failed. `cause` is what the first one threw. */
export class GaveUpError extends Error {
  override name = 'GaveUpError';
}

/** A trial's worker died or its time ran out. The objective's code threw nothing. */
export class Casualty extends Error {}

/** Another run would take as long, so the trial is not retried. */
export class TimedOut extends Casualty {}

/** Fails a trial as a NaN score would, but with a reason. The objective's code works. */
export class BadSetting extends Error {}
