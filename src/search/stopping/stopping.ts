import type { Algorithm } from '../algorithms/algorithm.js';
import type { Allowed } from '../allowed.js';
import type { Memo, Report } from '../events.js';
import type { Entry, History } from '../history.js';
import { Halving } from './halving.js';

/** Decides which trials end early. */
export class Stopping {
  private readonly halving: Halving | undefined;

  constructor(
    private readonly history: History,
    readonly allowed: Allowed,
    readonly algorithm?: Algorithm,
  ) {
    const { earlyStopping } = history.definition;
    this.halving = earlyStopping
      ? new Halving({ grace: 4, reduction: 3, ...earlyStopping }, history)
      : undefined;
  }

  /** What to add to a report that has not been recorded yet. Without `mayStop`, only the budget can end the trial. */
  judge(trial: Entry, report: Report, mayStop = true): { stop?: true; memo?: Memo } {
    const { step, score, seconds, lastStep = trial.lastStep } = report;
    if (trial.state !== 'running' || step >= (lastStep ?? Infinity)) return {};
    if (this.history.spending.cutsOff({ ...trial, lastStep }, step, seconds)) return { stop: true };
    // Replicates measure a finalist, and queued settings are the user's baseline.
    if (!mayStop || trial.replicate || trial.origin === 'queued') return {};
    return this.halving?.shouldStop(trial, step, score) ? { stop: true } : {};
  }

  /** Call this when a trial is retracted, or starts afresh. */
  forget(trial: Entry): void {
    this.halving?.forget(trial);
  }

  /** Call this before the report joins the trial's curve. */
  record(trial: Entry, { step, score }: Report & { memo?: Memo }): void {
    this.halving?.record(trial, step, score);
  }
}
