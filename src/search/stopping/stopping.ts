import type { Algorithm } from '../algorithms/algorithm.js';
import type { Allowed } from '../allowed.js';
import type { Memo, Report } from '../events.js';
import type { Entry, History } from '../history.js';
import { Fits } from '../model/fits.js';
import { Forecaster } from './forecast.js';
import { Halving } from './halving.js';

/** Decides which trials end early: by the budget, and by the model of curves or by halving. */
export class Stopping {
  private readonly fits: Fits;
  private readonly halving?: Halving;
  private readonly forecaster?: Forecaster;

  constructor(
    private readonly history: History,
    allowed: Allowed,
    algorithm?: Algorithm,
  ) {
    this.fits = algorithm?.fits ?? new Fits(history);
    const { earlyStopping } = history.definition;
    if (!earlyStopping) return;
    const { grace, reduction } = earlyStopping;
    if (reduction) this.halving = new Halving({ grace: grace!, reduction }, history);
    else this.forecaster = new Forecaster(history, allowed, this.fits, grace);
  }

  /** What to add to a report that has not been recorded yet. Without `mayStop`, only the budget can end the trial. */
  judge(trial: Entry, report: Report, mayStop = true): { stop?: true; memo?: Memo } {
    const { step, score, lastStep = trial.lastStep } = report;
    if (trial.state !== 'running' || step >= (lastStep ?? Infinity)) return {};
    if (this.history.spending.cutsOff(trial, report)) return { stop: true };
    // Replicates measure a finalist, and queued settings are the user's baseline.
    if (!mayStop || trial.replicate || trial.origin === 'queued') return {};
    if (this.halving?.shouldStop(trial, step, score)) return { stop: true };
    return this.forecaster?.judge(trial, report) ?? {};
  }

  /** Call this when a trial is retracted, or starts afresh. */
  forget(trial: Entry): void {
    this.halving?.forget(trial);
  }

  /** Call this before the report joins the trial's curve. */
  record(trial: Entry, { step, score, memo }: Report & { memo?: Memo }): void {
    this.halving?.record(trial, step, score);
    if (memo) this.fits.recall(memo);
  }
}
