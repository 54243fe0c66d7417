import { checkInteger, checkKeys, isRecord } from '../input/checks.js';
import { InputError, messageOf, show } from '../input/errors.js';
import type { Cube } from '../space/cube.js';
import type { AnyParams } from '../space/types.js';
import type { Algorithm } from './algorithms/algorithm.js';
import { createAlgorithm } from './algorithms/registry.js';
import { Allowed, type Constraint } from './allowed.js';
import { Assessment } from './assessment.js';
import { checkBudget } from './budget.js';
import type { Definition, PastTrial, SearchEvent } from './events.js';
import { History, recordOf, type Entry } from './history.js';
import { randomFor, trialSeeds } from './random.js';
import { checkResult, checkScore, type Outcome } from './results.js';
import { Stopping } from './stopping/stopping.js';
import type {
  Best,
  Budget,
  Candidate,
  ReportOptions,
  Result,
  Search,
  SearchStatus,
  TimeSpent,
  Trial,
  TrialRecord,
  TrialRef,
} from './types.js';

export interface MachineHooks {
  constraint?: Constraint;
  /** Receives each event that a verb causes, once it has been applied. */
  onEvent?: (event: SearchEvent) => void;
  /** Receives each of `status().warnings` once. */
  onWarning?: (message: string) => void;
}

const MAX_REASON_LENGTH = 4000;

/** A search. Each verb checks its input, then changes the state by emitting events and in no other way. */
export class SearchMachine implements Search {
  readonly history: History;
  readonly cube: Cube;
  private readonly allowed: Allowed;
  private readonly algorithm: Algorithm;
  private readonly stopping: Stopping;
  private readonly seedOf: (id: number) => number;
  private readonly waiting: AnyParams[] = [];
  /** The trials that are being run again, and so repeat their steps. */
  private readonly rerun = new Set<number>();
  private readonly warnings = new Map<string, string>();
  private exhausted: string | undefined;
  private assessed: { version: number; assessment: Assessment } | undefined;

  constructor(
    readonly definition: Definition,
    private readonly hooks: MachineHooks = {},
  ) {
    this.history = new History(definition);
    this.cube = this.history.cube;
    this.allowed = new Allowed(this.history, hooks.constraint);
    this.algorithm = createAlgorithm(definition.algorithm, this.history, this.allowed);
    this.stopping = new Stopping(this.history, this.allowed);
    this.seedOf = trialSeeds(definition.seed);
  }

  ask(): Trial | undefined {
    const { history } = this;
    const { ended, unmeasured, limits } = history.spending;
    if (ended) return undefined;
    if (unmeasured && limits.trials === Infinity) throw new InputError(unmeasured);
    if (unmeasured) this.warn('budget', unmeasured);
    const id = history.trials.length + 1;
    const seed = this.seedOf(id);
    if (this.waiting.length > 0) {
      this.emit({ type: 'asked', id, params: this.waiting[0], seed, queued: true });
    } else {
      const proposal = this.algorithm.propose(() => randomFor(this.definition.seed, 'ask', id));
      if ('message' in proposal) {
        if (proposal.memo || proposal.message !== this.exhausted)
          this.emit({ type: 'exhausted', ...proposal });
        return undefined;
      }
      this.emit({ type: 'asked', id, seed, ...proposal });
    }
    const { setting, replicate } = history.trials[id - 1];
    return { id, params: { ...setting.params }, seed, replicate };
  }

  tell(ref: TrialRef, result: Result, options: TimeSpent = {}): void {
    const trial = this.find('tell', ref);
    if (trial.state === 'stopped' && !this.ranToTheEnd(trial)) return;
    this.end('tell', trial, checkResult(`tell(${trial.id})`, result, this.definition), options);
  }

  fail(ref: TrialRef, reason: unknown = 'no reason given', options: TimeSpent = {}): void {
    const trial = this.find('fail', ref);
    if (trial.state !== 'stopped') this.end('fail', trial, { reason: reasonOf(reason) }, options);
  }

  report(ref: TrialRef, step: number, score: number, options: ReportOptions = {}): boolean {
    const trial = this.find('report', ref);
    const { id } = trial;
    const time = checkTime('report', options, ['lastStep']);
    const { lastStep } = options;
    if (lastStep !== undefined) checkInteger('report: lastStep', lastStep, 0);
    checkInteger('report: the step', step, 0);
    checkScore('report: the score', score);

    if (trial.state === 'complete' || trial.state === 'failed') return true;
    const latest = trial.curve?.at(-1);
    if (latest && step <= latest.step) {
      if (!this.rerun.has(id) && (step < latest.step || score !== latest.score)) {
        this.warn(
          'steps',
          `Trial ${id} reported step ${step} after step ${latest.step}, and such reports are ignored. Steps must rise through a trial: with folds, count on from one fold to the next.`,
        );
      }
      return trial.state === 'stopped';
    }
    if (Number.isFinite(score)) {
      const report = {
        step,
        score: score + 0,
        ...(lastStep !== trial.lastStep && lastStep !== undefined && { lastStep }),
        ...time,
      };
      this.emit({ type: 'reported', id, ...report, ...this.stopping.judge(trial, report) });
    } else if (trial.state === 'running') {
      this.emit({ type: 'failed', id, reason: `the score was ${score} at step ${step}`, ...time });
    }
    return trial.state !== 'running';
  }

  /** Notes that a trial starts over, so that the steps which it repeats are passed by in silence. */
  startOver(id: number): void {
    this.rerun.add(id);
  }

  queue(params: AnyParams): void {
    this.emit({ type: 'queued', params: this.checkQueued('queue', params) });
  }

  add(params: AnyParams, result: Result): void {
    this.emitAdded(this.cube.check('add', params), checkResult('add', result, this.definition));
  }

  /** Adds a run from elsewhere, however it ended. */
  addPast({ params, result, reason, curve, seconds }: PastTrial): void {
    const failure = reason === undefined ? {} : { reason: reasonOf(reason) };
    const outcome = result === undefined ? failure : checkResult('add', result, this.definition);
    this.emitAdded(this.cube.check('add', params), {
      ...outcome,
      ...(curve && { curve }),
      ...checkTime('add', { seconds }),
    });
  }

  /** Applies the options of these names: all of them or, if one is wrong, none. Call it once per search. */
  warmStart({
    tryFirst = [],
    knownResults = [],
  }: {
    tryFirst?: unknown;
    knownResults?: unknown;
  }): void {
    const queued = listOf('tryFirst', tryFirst).map((params, i) =>
      this.checkQueued(`tryFirst[${i}]`, params),
    );
    const known = listOf('knownResults', knownResults).map((given, i) => {
      const owner = `knownResults[${i}]`;
      // Other fields are let through, so that another search's complete trials can be passed as they are.
      const { params, score, metrics } = isRecord(given) ? given : ({} as Record<string, unknown>);
      const { name } = this.definition.objectives[0];
      const result =
        isRecord(metrics) && typeof score === 'number' ? { [name]: score, ...metrics } : score;
      return [
        this.cube.check(`${owner}.params`, params),
        checkResult(owner, result, this.definition),
      ] as const;
    });
    for (const [params, outcome] of known) this.emitAdded(params, outcome);
    for (const params of queued) this.emit({ type: 'queued', params });
  }

  setBudget(given: Budget): void {
    const budget = checkBudget(given);
    if (JSON.stringify(budget) !== JSON.stringify(this.history.spending.budget))
      this.emit({ type: 'budgeted', budget });
  }

  best(): Best | undefined {
    if (this.definition.objectives.length > 1) {
      throw new InputError(
        'With several objectives no one setting is the best. Use front() instead.',
      );
    }
    return this.assessment().best();
  }

  front(): Candidate[] {
    return this.assessment().front();
  }

  /** What the results so far say about each setting. */
  assessment(): Assessment {
    const { version } = this.history;
    if (this.assessed?.version !== version) {
      this.assessed = {
        version,
        assessment: new Assessment(this.history, this.algorithm, this.allowed),
      };
    }
    return this.assessed.assessment;
  }

  trials(): TrialRecord[] {
    return this.history.trials.map(recordOf);
  }

  trial(ref: TrialRef): TrialRecord {
    return recordOf(this.find('trial', ref));
  }

  status(): SearchStatus {
    const { spending, counts } = this.history;
    const status: SearchStatus = { ...spending.status(), ...counts };
    if (this.warnings.size > 0) status.warnings = [...this.warnings.values()];
    if (spending.ended) {
      status.ended = { reason: 'budget', message: spending.ended };
    } else if (this.exhausted) {
      status.ended = { reason: 'exhausted', message: this.exhausted };
    }
    return status;
  }

  /** Takes one event, new or stored, into the state. */
  apply(event: SearchEvent): void {
    const { history } = this;
    switch (event.type) {
      case 'asked': {
        if (event.queued) this.waiting.shift();
        const trial = history.start(event.params, event.seed, event.queued && 'queued');
        if (event.memo) this.algorithm.recall?.(event.memo, trial.setting);
        this.exhausted = undefined;
        return;
      }
      case 'reported': {
        const trial = history.trials[event.id - 1];
        const { step, score, seconds, lastStep } = event;
        if (lastStep !== undefined) trial.lastStep = lastStep;
        this.stopping.record(trial, event);
        history.advance(trial, seconds, { step, score });
        if (event.stop) history.stop(trial, event.step);
        return;
      }
      case 'told':
        history.advance(history.trials[event.id - 1], event.seconds);
        return history.complete(history.trials[event.id - 1], event.result);
      case 'failed':
        history.advance(history.trials[event.id - 1], event.seconds);
        return history.fail(history.trials[event.id - 1], event.reason);
      case 'added': {
        const trial = history.start(event.params, event.seed, 'added');
        if (event.curve) trial.curve = [...event.curve];
        if (event.seconds !== undefined) trial.seconds = event.seconds;
        if (event.result !== undefined) history.complete(trial, event.result);
        else if (event.reason !== undefined) history.fail(trial, event.reason);
        else history.stop(trial, event.curve!.at(-1)!.step);
        return;
      }
      case 'queued':
        this.waiting.push(event.params);
        this.exhausted = undefined;
        return;
      case 'exhausted':
        if (event.memo) this.algorithm.recall?.(event.memo);
        this.exhausted = event.message;
        this.assessed = undefined;
        return;
      case 'budgeted':
        history.spending.budget = event.budget;
        this.exhausted = undefined;
    }
  }

  private emit(event: SearchEvent): void {
    this.apply(event);
    this.hooks.onEvent?.(event);
  }

  private warn(kind: string, message: string): void {
    if (this.warnings.has(kind)) return;
    this.warnings.set(kind, message);
    this.hooks.onWarning?.(message);
  }

  private emitAdded(params: AnyParams, outcome: Omit<PastTrial, 'params'>): void {
    const id = this.history.trials.length + 1;
    this.emit({ type: 'added', id, params, seed: this.seedOf(id), ...outcome });
  }

  private end(verb: string, trial: Entry, outcome: Outcome, options: TimeSpent): void {
    const { id, state } = trial;
    const time = checkTime(verb, options);
    if (state === 'running' || state === 'stopped') {
      this.emit(
        'result' in outcome
          ? { type: 'told', id, ...outcome, ...time }
          : { type: 'failed', id, ...outcome, ...time },
      );
    } else if (!this.repeats(trial, outcome)) {
      const ending = state === 'failed' ? `failed (${trial.reason})` : `been told ${trial.score}`;
      throw new InputError(
        `${verb}: trial ${id} has already ${ending}. A trial has one result; to record another run of its setting, use add(params, score).`,
      );
    }
  }

  private repeats(trial: Entry, outcome: Outcome): boolean {
    if ('reason' in outcome) return trial.state === 'failed';
    const { score, metrics = {} } = this.history.unpack(outcome.result);
    const names = Object.keys({ ...metrics, ...trial.metrics });
    return score === trial.score && names.every((name) => metrics[name] === trial.metrics?.[name]);
  }

  /** Whether a trial that was told to stop went on as far as a complete one, so that its score is final. */
  private ranToTheEnd({ curve, stoppedAt, lastStep }: Entry): boolean {
    const reached = curve!.at(-1)!.step;
    if (reached === stoppedAt) return false;
    if (lastStep !== undefined) return reached >= lastStep;
    const ends = this.history.trials.flatMap((other) =>
      other.state === 'complete' && other.curve ? other.curve.at(-1)!.step : [],
    );
    return ends.length > 0 && ends.every((end) => end <= reached);
  }

  private find(verb: string, ref: TrialRef): Entry {
    const { trials } = this.history;
    const given: Record<string, unknown> = isRecord(ref) ? ref : { id: ref };
    const trial = typeof given.id === 'number' ? trials[given.id - 1] : undefined;
    if (!trial) {
      const known =
        trials.length > 0 ? `Ids run from 1 to ${trials.length}.` : 'None has been asked for yet.';
      throw new InputError(
        `${verb}: unknown trial ${show(given.id ?? ref)}. ${known} Pass a trial that ask() returned, or its id.`,
      );
    }
    if (given.seed !== undefined && given.seed !== trial.seed) {
      throw new InputError(
        `${verb}: this trial ${trial.id} comes from another search. Tell it there.`,
      );
    }
    return trial;
  }

  private checkQueued(owner: string, given: unknown): AnyParams {
    const params = this.cube.check(owner, given);
    if (this.allowed.has(params)) return params;
    throw new InputError(`${owner}: the constraint rules out ${show(params)}.`);
  }
}

function checkTime(verb: string, options: TimeSpent, others: string[] = []): TimeSpent {
  checkKeys(verb, options, [...others, 'seconds']);
  const { seconds } = options;
  if (seconds === undefined) return {};
  if (Number.isFinite(seconds) && seconds >= 0) return { seconds: seconds + 0 };
  throw new InputError(`${verb}: seconds must be a number of 0 or more, got ${show(seconds)}.`);
}

function reasonOf(thrown: unknown): string {
  return messageOf(thrown).slice(0, MAX_REASON_LENGTH);
}

function listOf(name: string, value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  throw new InputError(`${name} must be a list, got ${show(value)}.`);
}
