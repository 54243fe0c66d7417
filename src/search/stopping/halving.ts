import { NEARLY_DONE } from '../budget.js';
import type { Entry, History } from '../history.js';
import { observedExcess } from '../metrics.js';
import type { EarlyStopping } from '../types.js';

interface Arrival {
  trial: Entry;
  reward: number;
}

/**
 * Asynchronous successive halving (Li and others, 2020), in the form that stops trials rather than
 * pausing them. Rungs lie at steps grace × reduction^i. Of n trials so far, only the best
 * n / reduction^(i + 1) at rung i go on.
 *
 * The paper counts a rung's places from the trials that reached that rung. That comes to the same
 * under random search, but a search that improves would keep adding places at the later rungs.
 */
export class Halving {
  private readonly rungs: Arrival[][] = [];
  private readonly limited: boolean;

  constructor(
    private readonly options: Required<EarlyStopping>,
    private readonly history: History,
  ) {
    this.limited = Object.keys(history.definition.limits).length > 0;
  }

  /** Whether the trial should stop, given a report that has not been recorded yet. */
  shouldStop(trial: Entry, step: number, score: number): boolean {
    const { reduction } = this.options;
    const reached = this.rungsReached(trial, step);
    const entrants = (this.rungs[0]?.length ?? 0) + Number(reached[0] === 0);
    return reached.some((rung) => {
      const others = (this.rungs[rung] ?? []).filter((other) => this.setsTheBar(other.trial));
      if (others.length < reduction || (rung > 0 && isNearlyDone(step, others))) return false;
      const places = Math.max(1, Math.floor(entrants / reduction ** (rung + 1)));
      return others.filter(({ reward }) => reward > this.history.sign * score).length >= places;
    });
  }

  /** Call this before the report joins the trial's curve. */
  record(trial: Entry, step: number, score: number): void {
    // A finalist's replicates would crowd the top of each rung.
    if (trial.replicate) return;
    for (const rung of this.rungsReached(trial, step))
      (this.rungs[rung] ??= []).push({ trial, reward: this.history.sign * score });
  }

  forget(trial: Entry): void {
    this.rungs.forEach(
      (rung, i) => (this.rungs[i] = rung.filter((other) => other.trial !== trial)),
    );
  }

  /**
   * Under limits, only a trial that is known to meet them does. Those that break them often score
   * best, and would stop every trial that could be chosen.
   */
  private setsTheBar({ state, setting }: Entry): boolean {
    if (!this.limited) return true;
    return state === 'complete' && observedExcess(this.history, setting) === 0;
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

/** Judges by how far the complete trials went, since a loop need not say when it will end. */
function isNearlyDone(step: number, others: Arrival[]): boolean {
  const complete = others.filter(({ trial }) => trial.state === 'complete');
  return (
    complete.length > 0 &&
    complete.every(({ trial }) => step > NEARLY_DONE * trial.curve!.at(-1)!.step)
  );
}
