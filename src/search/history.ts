import { Cube, type Point } from '../space/cube.js';
import type { AnyParams } from '../space/types.js';
import { copyOf } from '../space/values.js';
import { Spending } from './budget.js';
import type { Definition, Lesson, PastTrial } from './events.js';
import type { Metrics, Scores, TrialRecord } from './types.js';

type Writable<T> = { -readonly [K in keyof T]: T[K] };

/** A trial as the search keeps it. Users get copies. */
export interface Entry extends Writable<Omit<TrialRecord, 'params' | 'curve'>> {
  readonly setting: Setting;
  curve?: { step: number; score: number }[];
  /** The step at which it was told to stop. */
  stoppedAt?: number;
}

/** One combination of parameter values, with all the trials that used it. */
export class Setting {
  /** Retracted ones are not among them. */
  readonly trials: Entry[] = [];
  /** How many of the trials are in each state. */
  running = 0;
  complete = 0;
  stopped = 0;
  failed = 0;
  /** The mean reward of the complete trials. A reward is a score, negated when minimizing. */
  mean = 0;
  /** The constraint was seen to rule it out. */
  barred = false;

  constructor(
    readonly params: Readonly<AnyParams>,
    readonly point: Point,
  ) {}
}

/** The trials of a search, by id and by setting. */
export class History {
  readonly cube: Cube;
  readonly trials: Entry[] = [];
  /** The settings that have a trial, in order of first use. */
  readonly settings: Setting[] = [];
  /** How many trials are in each state, not counting added ones. */
  readonly counts = { running: 0, complete: 0, stopped: 0, failed: 0, retracted: 0 };
  readonly spending: Spending;
  /** What earlier studies showed. It guides, and counts as no result. */
  lessons: readonly Lesson[] = [];
  /** Grows whenever a trial ends, so that what is derived from results can be cached. */
  version = 0;
  /** Turns a score into a reward, and back. */
  readonly sign: 1 | -1;
  private readonly byKey = new Map<string, Setting>();

  constructor(readonly definition: Definition) {
    this.cube = new Cube(definition.space);
    this.spending = new Spending(definition.budget);
    this.sign = definition.objectives[0].direction === 'maximize' ? 1 : -1;
  }

  /** The one `Setting` object for these params. */
  setting(params: AnyParams): Setting {
    const key = this.cube.keyOf(params);
    let setting = this.byKey.get(key);
    if (!setting)
      this.byKey.set(key, (setting = new Setting({ ...params }, this.cube.encode(params))));
    return setting;
  }

  /** The setting for these params, if it has had a trial. */
  tried(params: AnyParams): Setting | undefined {
    const setting = this.byKey.get(this.cube.keyOf(params));
    return setting?.trials.length ? setting : undefined;
  }

  /** A complete trial's value of an objective or another metric. */
  valueOf(trial: Entry, metric: string): number {
    return metric === this.definition.objectives[0].name ? trial.score! : trial.metrics![metric];
  }

  /** The score and the named metrics that a checked result holds. */
  unpack(result: Scores): { score: number; metrics?: Metrics } {
    if (typeof result === 'number') return { score: result };
    const { name } = this.definition.objectives[0];
    const metrics = { ...result };
    if (name === 'score') delete metrics.score;
    return { score: result[name], ...(Object.keys(metrics).length > 0 && { metrics }) };
  }

  start(params: AnyParams, seed: number, origin?: Entry['origin']): Entry {
    const setting = this.setting(params);
    const replicate = setting.trials.length > 0;
    const id = this.trials.length + 1;
    const trial: Entry = { id, setting, seed, replicate, state: 'running', score: undefined };
    if (origin) trial.origin = origin;
    if (origin !== 'added') this.spending.start(trial);
    this.join(trial);
    this.trials.push(trial);
    this.count(trial, 1);
    return trial;
  }

  add({ params, result, reason, curve, lastStep, seconds }: PastTrial<Scores>, seed: number): void {
    const trial = Object.assign(this.start(params, seed, 'added'), { lastStep, seconds });
    if (curve) trial.curve = [...curve];
    if (result !== undefined) this.complete(trial, result);
    else if (reason !== undefined) this.fail(trial, reason);
    else this.stop(trial, curve!.at(-1)!.step);
  }

  /** Records how far a trial has come, and charges the budget for it. */
  advance(trial: Entry, seconds?: number, point?: { step: number; score: number }): void {
    this.spending.charge(trial, () => {
      if (point) (trial.curve ??= []).push(point);
      // A trial that is run again starts its clock again.
      if (seconds !== undefined) trial.seconds = Math.max(seconds, trial.seconds ?? 0);
    });
  }

  complete(trial: Entry, result: Scores): void {
    Object.assign(trial, this.unpack(result));
    this.end(trial, 'complete');
    this.average(trial, trial.setting.complete);
  }

  fail(trial: Entry, reason: string): void {
    trial.reason = reason;
    this.end(trial, 'failed');
  }

  stop(trial: Entry, step: number): void {
    trial.stoppedAt = step;
    this.end(trial, 'stopped');
  }

  /** Leaves the trial's setting as if it had never had this trial. What it cost stays spent. */
  retract(trial: Entry, reason: string): void {
    const { setting } = Object.assign(trial, { reason, score: undefined, metrics: undefined });
    this.move(trial, 'retracted');
    setting.trials.splice(setting.trials.indexOf(trial), 1);
    if (setting.trials.length === 0) this.settings.splice(this.settings.indexOf(setting), 1);
    setting.mean = 0;
    const complete = setting.trials.filter(({ state }) => state === 'complete');
    complete.forEach((other, i) => this.average(other, i + 1));
  }

  /** Has a failed or retracted trial start afresh. It is still one trial, but its run is another. */
  retry(trial: Entry): void {
    if (trial.state === 'retracted') this.join(trial);
    trial.reason = trial.curve = trial.stoppedAt = trial.seconds = trial.info = undefined;
    trial.retries = (trial.retries ?? 0) + 1;
    this.move(trial, 'running');
    this.spending.start(trial);
    this.spending.asked--;
  }

  private join(trial: Entry): void {
    const { trials } = trial.setting;
    if (trials.length === 0) this.settings.push(trial.setting);
    trials.splice(trials.findLastIndex(({ id }) => id < trial.id) + 1, 0, trial);
  }

  /** Takes a trial into its setting's mean, as the last of `count`. */
  private average({ setting, score }: Entry, count: number): void {
    // Dividing first keeps huge rewards from overflowing, and equal ones exact.
    setting.mean += (this.sign * score!) / count - setting.mean / count;
  }

  private end(trial: Entry, state: Entry['state']): void {
    this.move(trial, state);
    if (trial.origin !== 'added') this.spending.end(trial, state === 'complete');
  }

  private move(trial: Entry, state: Entry['state']): void {
    this.count(trial, -1);
    trial.state = state;
    this.count(trial, 1);
    this.version++;
  }

  private count({ setting, state, origin }: Entry, change: number): void {
    if (state !== 'retracted') setting[state] += change;
    if (origin !== 'added') this.counts[state] += change;
  }
}

/** A copy of a trial for a user to keep. */
export function recordOf(trial: Entry): TrialRecord {
  const { id, setting, seed, replicate, state, score, metrics, reason, curve, origin } = trial;
  const record: Writable<TrialRecord> = {
    id,
    params: copyOf(setting.params),
    seed,
    replicate,
    state,
    score,
  };
  if (metrics) record.metrics = { ...metrics };
  if (reason !== undefined) record.reason = reason;
  if (curve) record.curve = curve.map((point) => ({ ...point }));
  if (trial.lastStep !== undefined) record.lastStep = trial.lastStep;
  if (trial.seconds !== undefined) record.seconds = trial.seconds;
  if (trial.info) record.info = copyOf(trial.info);
  if (trial.retries) record.retries = trial.retries;
  if (origin) record.origin = origin;
  return record;
}
