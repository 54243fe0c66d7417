import { Cube, type Point } from '../space/cube.js';
import type { AnyParams } from '../space/types.js';
import { Spending } from './budget.js';
import type { Definition } from './events.js';
import type { Metrics, Result, TrialRecord } from './types.js';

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
  readonly trials: Entry[] = [];
  /** How many of the trials are in each state. */
  running = 0;
  complete = 0;
  stopped = 0;
  failed = 0;
  /** The mean reward of the complete trials. A reward is a score, negated when minimizing. */
  mean = 0;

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
  readonly counts = { running: 0, complete: 0, stopped: 0, failed: 0 };
  readonly spending: Spending;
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
    const key = this.keyOf(params);
    let setting = this.byKey.get(key);
    if (!setting)
      this.byKey.set(key, (setting = new Setting({ ...params }, this.cube.encode(params))));
    return setting;
  }

  /** The setting for these params, if it has had a trial. */
  tried(params: AnyParams): Setting | undefined {
    const setting = this.byKey.get(this.keyOf(params));
    return setting?.trials.length ? setting : undefined;
  }

  /** A complete trial's value of an objective or another metric. */
  valueOf(trial: Entry, metric: string): number {
    return metric === this.definition.objectives[0].name ? trial.score! : trial.metrics![metric];
  }

  /** The score and the named metrics that a checked result holds. */
  unpack(result: Result): { score: number; metrics?: Metrics } {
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
    if (!replicate) this.settings.push(setting);
    setting.trials.push(trial);
    this.trials.push(trial);
    this.count(trial, 1);
    return trial;
  }

  /** Records how far a trial has come, and charges the budget for it. */
  advance(trial: Entry, seconds?: number, point?: { step: number; score: number }): void {
    this.spending.charge(trial, () => {
      if (point) (trial.curve ??= []).push(point);
      // A trial that is run again starts its clock again.
      if (seconds !== undefined) trial.seconds = Math.max(seconds, trial.seconds ?? 0);
    });
  }

  complete(trial: Entry, result: Result): void {
    const { setting } = Object.assign(trial, this.unpack(result));
    this.end(trial, 'complete');
    // Dividing first keeps huge rewards from overflowing, and equal ones exact.
    setting.mean += (this.sign * trial.score!) / setting.complete - setting.mean / setting.complete;
  }

  fail(trial: Entry, reason: string): void {
    trial.reason = reason;
    this.end(trial, 'failed');
  }

  stop(trial: Entry, step: number): void {
    trial.stoppedAt = step;
    this.end(trial, 'stopped');
  }

  private end(trial: Entry, state: Entry['state']): void {
    this.count(trial, -1);
    trial.state = state;
    this.count(trial, 1);
    if (trial.origin !== 'added') this.spending.end(trial, state === 'complete');
    this.version++;
  }

  private count(trial: Entry, change: number): void {
    trial.setting[trial.state] += change;
    if (trial.origin !== 'added') this.counts[trial.state] += change;
  }

  private keyOf(params: AnyParams): string {
    // An inactive parameter reads as null, which its parents' values tell from a real null.
    return JSON.stringify(this.cube.axes.map(({ name }) => params[name]));
  }
}

/** A copy of a trial for a user to keep. */
export function recordOf(trial: Entry): TrialRecord {
  const { id, setting, seed, replicate, state, score, metrics, reason, curve, origin } = trial;
  const record: Writable<TrialRecord> = {
    id,
    params: { ...setting.params },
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
  if (origin) record.origin = origin;
  return record;
}

/** Whether repeating a setting would be a waste: it has failed, or was stopped early as hopeless. */
export function isWrittenOff(setting: Setting): boolean {
  return setting.failed > 0 || setting.stopped > 0;
}
