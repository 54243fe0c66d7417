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
  ) {
    const { earlyStopping } = history.definition;
    this.halving = earlyStopping
      ? new Halving({ grace: 4, reduction: 3, ...earlyStopping }, history)
      : undefined;
  }

  /** What to add to a report that has not been recorded yet. */
  judge(trial: Entry, report: Report): { stop?: true; memo?: Memo } {
    const { step, score, seconds, lastStep = trial.lastStep } = report;
    if (trial.state !== 'running' || step >= (lastStep ?? Infinity)) return {};
    if (this.history.spending.cutsOff({ ...trial, lastStep }, step, seconds)) return { stop: true };
    // Replicates measure a finalist, and queued settings are the user's baseline.
    if (trial.replicate || trial.origin === 'queued') return {};
    return this.halving?.shouldStop(trial, step, score) ? { stop: true } : {};
  }

  /** Call this before the report joins the trial's curve. */
  record(trial: Entry, { step, score }: Report & { memo?: Memo }): void {
    this.halving?.record(trial, step, score);
  }
}
