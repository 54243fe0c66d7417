import type { Entry } from './history.js';
import type { EarlyStopping } from './types.js';

/**
 * Asynchronous successive halving (Li and others, 2020), in the form that stops trials rather than
 * pausing them. Rungs lie at steps grace × reduction^i. A trial that reaches a rung goes on only
 * if it is among the best 1 / reduction of all that have reached that rung so far.
 */
export class Halving {
  /** For each rung, the rewards that trials had on reaching it. */
  private readonly rungs: number[][] = [];

  constructor(
    private readonly options: Required<EarlyStopping>,
    private readonly sign: number,
  ) {}

  /** Whether the trial should stop, given a report that has not been recorded yet. */
  shouldStop(trial: Entry, step: number, score: number): boolean {
    // Replicates measure a finalist, and queued settings are the user's baseline.
    if (trial.replicate || trial.origin === 'queued') return false;
    const { reduction } = this.options;
    const reward = this.sign * score;
    return this.rungsReached(trial, step).some((rung) => {
      const others = this.rungs[rung] ?? [];
      const ahead = others.filter((other) => other > reward).length;
      return others.length >= reduction && ahead >= Math.ceil((others.length + 1) / reduction);
    });
  }

  /** Call this before the report joins the trial's curve. */
  record(trial: Entry, step: number, score: number): void {
    // A finalist's replicates would crowd the top of each rung.
    if (trial.replicate) return;
    for (const rung of this.rungsReached(trial, step))
      (this.rungs[rung] ??= []).push(this.sign * score);
  }

  /** The rungs that lie after the trial's last report, up to this step. */
  private rungsReached(trial: Entry, step: number): number[] {
    const { grace, reduction } = this.options;
    const previous = trial.curve?.at(-1)?.step ?? -1;
    const reached = [];
    for (let rung = 0, at = grace; at <= step; rung++, at *= reduction) {
      if (at > previous) reached.push(rung);
    }
    return reached;
  }
}
