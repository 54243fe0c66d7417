import { checkInteger, checkKeys, checkPositive, isRecord } from '../input/checks.js';
import { InputError, show } from '../input/errors.js';
import type { Budget, SearchStatus } from './types.js';

const MAX_BUDGET = 10_000_000;

/** What a trial can cost, besides being one. */
export const UNITS = ['steps', 'seconds'] as const;
export type Unit = (typeof UNITS)[number];

/** Returns the budget in its one stored form, in which trials alone are a plain number. */
export function checkBudget(given: unknown): Budget {
  if (typeof given === 'string' && /[a-z]/i.test(given)) {
    throw new InputError(
      `budget must be a number of trials, or an object like { seconds: 7200 } or { steps: 600 }, got ${show(given)}.`,
    );
  }
  if (!isRecord(given)) return checkInteger('budget', given, 1, MAX_BUDGET);
  checkKeys('budget', given, ['trials', ...UNITS], 'unit');
  const { trials, steps, seconds } = given;
  const budget = {
    ...(trials !== undefined && { trials: checkInteger('budget.trials', trials, 1, MAX_BUDGET) }),
    ...(steps !== undefined && { steps: checkInteger('budget.steps', steps, 1) }),
    ...(seconds !== undefined && { seconds: checkPositive('budget.seconds', seconds) }),
  };
  if (UNITS.some((unit) => unit in budget)) return budget;
  if (budget.trials) return budget.trials;
  throw new InputError('budget needs trials, steps or seconds, as in { seconds: 3600 }, got none.');
}

/** A trial, as far as its cost goes. */
interface Run {
  readonly state?: string;
  readonly curve?: readonly { step: number }[];
  readonly lastStep?: number;
  readonly seconds?: number;
  readonly retries?: number;
}

/** What a trial has cost so far. Each counts for a step, so that failures use a budget up too. */
export function costOf({ curve, seconds = 0 }: Run, unit: Unit): number {
  if (unit === 'seconds') return seconds;
  return curve ? curve.at(-1)!.step + Number(curve[0].step === 0) : 1;
}

/** What a budget is taken to buy, until a trial has shown what one costs. */
const FIRST_GUESS = 50;
/** Until then, no more than this many are handed out, which is as many as there can be workers. */
const MOST_UNPRICED = 1024;
/** After so many results, or ten times as many trials, a cost that was never told is not coming. */
const UNMEASURED = 3;
/** A failure counts for at least this share of the usual run's time. */
const LEAST_FAILURE = 0.05;
/** Past this share of a run, a final score is worth more than what stopping would save. */
export const NEARLY_DONE = 2 / 3;

const HOW_TO_MEASURE = {
  steps: 'Report the score after each step, with report(trial, step, score)',
  seconds: "Give each trial's time, with tell(trial, result, { seconds })",
};

/** What the trials that were handed out have cost, and what the budget has left. */
export class Spending {
  /** How many trials have been handed out. */
  asked = 0;
  /** Infinity where the budget sets none. */
  limits!: Record<'trials' | Unit, number>;
  /** Those in which the budget is set. */
  units: Unit[] = [];
  #budget!: Budget;
  #results = 0;
  readonly #running = new Set<Run>();
  readonly #spent = { steps: 0, seconds: 0 };
  #hasSteps = false;
  /** How many trials have ended since the budget was set, and how many of them with a result. */
  #since = { ended: 0, results: 0 };
  /** The costs of the complete trials that have one. */
  readonly #whole = {
    steps: { count: 0, mean: 0, least: 0, most: 0 },
    seconds: { count: 0, mean: 0, least: 0, most: 0 },
  };

  constructor(budget: Budget) {
    this.budget = budget;
  }

  get budget(): Budget {
    return this.#budget;
  }

  set budget(budget: Budget) {
    this.#budget = budget;
    this.#since = { ended: 0, results: 0 };
    const given = typeof budget === 'number' ? { trials: budget } : budget;
    this.limits = { trials: Infinity, steps: Infinity, seconds: Infinity, ...given };
    this.units = UNITS.filter((unit) => unit in given);
  }

  start(trial: Run): void {
    this.asked++;
    this.#spent.steps++;
    this.#running.add(trial);
  }

  /** Charges whatever `change` adds to a trial's curve or to its seconds. */
  charge(trial: Run, change: () => void): void {
    for (const unit of UNITS) this.#spent[unit] -= costOf(trial, unit);
    change();
    for (const unit of UNITS) this.#spent[unit] += costOf(trial, unit);
    this.#hasSteps ||= isMeasured(trial, 'steps');
  }

  end(trial: Run, complete: boolean): void {
    this.#running.delete(trial);
    this.#since.ended++;
    if (!complete) {
      this.#spent.seconds += this.#untold(trial);
      return;
    }
    this.#results++;
    this.#since.results++;
    for (const unit of UNITS) {
      if (!isMeasured(trial, unit)) continue;
      const [whole, cost] = [this.#whole[unit], costOf(trial, unit)];
      whole.least = whole.count === 0 ? cost : Math.min(whole.least, cost);
      whole.most = Math.max(whole.most, cost);
      whole.mean += (cost - whole.mean) / ++whole.count;
    }
  }

  /** The share of the budget that is used, by the limit that is nearest. */
  get progress(): number {
    let share = this.asked / this.limits.trials;
    for (const unit of this.units) share = Math.max(share, this.#spent[unit] / this.limits[unit]);
    return Math.min(1, share);
  }

  /** What is left for new trials, once the running ones have gone to their ends. */
  left(unit: Unit): number {
    let left = this.limits[unit] - this.#spent[unit];
    for (const trial of this.#running) left -= this.#rest(trial, unit);
    return left;
  }

  /** How many more trials could run to their ends, at the usual cost. */
  get runsLeft(): number {
    let runs = this.limits.trials - this.asked;
    for (const unit of this.units) {
      const { mean } = this.#whole[unit];
      if (mean > 0) runs = Math.min(runs, this.left(unit) / mean);
    }
    return runs;
  }

  /** How many whole runs the budget is worth, as far as can be told yet. */
  get runs(): number {
    let runs = this.limits.trials;
    for (const unit of this.units)
      runs = Math.min(runs, this.limits[unit] / this.#whole[unit].mean);
    return runs === Infinity ? FIRST_GUESS : Math.max(1, Math.min(MAX_BUDGET, Math.round(runs)));
  }

  /** How many runs that cost as much as this one the rest of the budget pays for, and the whole of it. */
  runsLike(run: Run = {}): { left: number; all: number } {
    let [left, all] = [this.limits.trials - this.asked, this.limits.trials];
    for (const unit of this.units.filter((each) => costOf(run, each) > 0)) {
      left = Math.min(left, this.left(unit) / costOf(run, unit));
      all = Math.min(all, this.limits[unit] / costOf(run, unit));
    }
    return { left, all };
  }

  /** Whether stopping this trial would free enough for another to run to its end. */
  affordsAnotherAfter(trial: Run): boolean {
    return this.units.every(
      (unit) => this.left(unit) + this.#rest(trial, unit) >= this.#whole[unit].least,
    );
  }

  /**
   * Whether the budget runs out with this report, so that the trial must stop. Until there is a result,
   * one trial goes on regardless. Seconds, which nobody can foresee exactly, give way near a run's end.
   */
  cutsOff(trial: Run, report: { step: number; lastStep?: number; seconds?: number }): boolean {
    if (this.units.length === 0) return false;
    const [spared] = this.#results === 0 ? this.#running : [];
    if (trial === spared || trial.retries) return false;
    const { step, seconds = 0, lastStep = trial.lastStep } = report;
    // With no last step given, a run is taken to end where the longest did, until it goes on from there.
    const { most } = this.#whole.steps;
    const end = lastStep ?? (step <= most ? most : Infinity);
    const reached = { curve: [trial.curve?.[0] ?? report, report], seconds };
    return this.units.some((unit) => {
      const more = Math.max(0, costOf(reached, unit) - costOf(trial, unit));
      const left = this.limits[unit] - this.#spent[unit] - (spared ? this.#rest(spared, unit) : 0);
      return more >= left && step < (unit === 'steps' ? end : NEARLY_DONE * end);
    });
  }

  /** Why no further trial can be handed out, once that is so. */
  get ended(): string | undefined {
    const trials = Math.min(MAX_BUDGET, this.limits.trials);
    if (this.asked >= trials) return `The budget of ${trials} is spent.`;
    if (
      this.limits.trials === Infinity &&
      this.#results === 0 &&
      this.#running.size >= MOST_UNPRICED
    )
      return `${MOST_UNPRICED} trials are running, and none has shown yet what a trial costs.`;
    for (const unit of this.units) {
      const left = this.left(unit);
      const { least, count } = this.#whole[unit];
      // One run alone may have been a slow one.
      if (left > 0 && left >= (count > 1 ? least : least / 2)) continue;
      const rest = left > 0 ? ', but for too little to finish another run' : '';
      return `The budget of ${this.limits[unit]} ${unit} is spent${rest}.`;
    }
    return undefined;
  }

  /** Says so if the budget is in a unit that no trial has been measured in. */
  get unmeasured(): string | undefined {
    const { ended, results } = this.#since;
    if (results < UNMEASURED && ended < 10 * UNMEASURED) return undefined;
    const unit = this.units.find((each) =>
      each === 'steps' ? !this.#hasSteps : this.#spent.seconds === 0,
    );
    return (
      unit &&
      `The budget is in ${unit}, but ${ended} trials have ended without any. ${HOW_TO_MEASURE[unit]}, or give the budget in trials.`
    );
  }

  status(): Pick<SearchStatus, 'budget' | 'asked' | 'progress' | Unit> {
    const { limits, asked, progress } = this;
    const costs = this.units.map(
      (unit) => [unit, { spent: this.#spent[unit], budget: limits[unit] }] as const,
    );
    return { budget: limits.trials, asked, progress, ...Object.fromEntries(costs) };
  }

  /**
   * The seconds to charge a trial that has ended with no result, beyond those it told. Some loops tell
   * their time with results alone, and instant failures must not go on for ever.
   */
  #untold(trial: Run): number {
    const { steps, seconds } = this.#whole;
    if (trial.seconds === undefined && trial.curve && steps.count > 0)
      return (costOf(trial, 'steps') * seconds.mean) / steps.mean;
    return trial.state === 'failed'
      ? Math.max(0, LEAST_FAILURE * seconds.mean - costOf(trial, 'seconds'))
      : 0;
  }

  /** What a running trial is likely to cost from here to its end. */
  #rest(trial: Run, unit: Unit): number {
    const { lastStep, curve, seconds } = trial;
    const cost = costOf(trial, unit);
    let whole = this.#whole[unit].mean;
    if (lastStep && unit === 'steps') whole = lastStep + Number(curve?.[0].step === 0);
    else if (lastStep && curve && seconds) whole = (seconds * lastStep) / costOf(trial, 'steps');
    return Math.max(0, whole - cost);
  }
}

export const isMeasured = (trial: Run, unit: Unit) =>
  (unit === 'steps' ? trial.curve : trial.seconds) !== undefined;
