import { InputError, show } from '../input/errors.js';
import type { Cube } from '../space/cube.js';
import type { AnyParams } from '../space/types.js';
import { copyOf } from '../space/values.js';
import type { Allowed, Constraint } from './allowed.js';
import { Answers } from './answers.js';
import { checkReport, checkTime, findTrial, listOf, reasonOf } from './arguments.js';
import { checkBudget } from './budget.js';
import { decide, Draft } from './decision.js';
import { checkRepeat, checkRetry, ranToTheEnd, retractionOf } from './endings.js';
import type { Definition, Lesson, PastTrial, SearchEvent } from './events.js';
import { hasFields } from './extras.js';
import { recordOf, type Entry, type History, type Setting } from './history.js';
import { checkKnown, checkPast, type CheckedRun } from './past.js';
import { trialSeeds } from './random.js';
import { checkExtras, checkResult, type CheckedResult } from './results.js';
import { SearchState } from './state.js';
import type { Stopping } from './stopping/stopping.js';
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
  Until,
} from './types.js';
import { Warnings } from './warnings.js';

export interface MachineHooks {
  constraint?: Constraint;
  /** Receives each event that a verb causes, once it has been applied. */
  onEvent?: (event: SearchEvent) => void;
  /** Receives each of `status().warnings` once. */
  onWarning?: (message: string) => void;
}

/** A search's verbs. Each checks its input, then changes the state by emitting events and in no other way. */
export class SearchMachine implements Omit<Search, 'save'> {
  readonly history: History;
  readonly cube: Cube;
  readonly allowed: Allowed;
  private readonly state: SearchState;
  private readonly seedOf: (id: number) => number;
  /** The trials that are being run again, and so repeat their steps. */
  private readonly rerun = new Set<number>();
  private readonly warnings: Warnings;
  private readonly answers: Answers;
  private draft?: Draft;
  private judged?: { trial: Entry; step: number; verdict: ReturnType<Stopping['judge']> };

  constructor(
    readonly definition: Definition,
    private readonly hooks: MachineHooks = {},
  ) {
    this.state = new SearchState(definition, hooks.constraint);
    this.history = this.state.history;
    this.cube = this.history.cube;
    this.allowed = this.state.allowed;
    this.answers = new Answers(this.state);
    this.warnings = new Warnings(hooks.onWarning);
    this.seedOf = trialSeeds(definition.seed);
  }

  ask(): Trial | undefined {
    const { history, state, draft } = this;
    this.draft = undefined;
    const [again] = state.again;
    if (again) return this.reask(again.id);
    const { ended, unmeasured, limits } = history.spending;
    if (unmeasured && !ended && limits.trials === Infinity) throw new InputError(unmeasured);
    if (unmeasured && !ended) this.warnings.add('budget', unmeasured);

    const id = history.trials.length + 1;
    const seed = this.seedOf(id);
    if (state.queue.length > 0 && !ended) {
      this.emit({ type: 'asked', id, params: state.queue[0], seed, queued: true });
      return this.handOut(id);
    }
    const decision = draft?.holds ? draft.decision : decide(state, this.answers);
    if (decision && 'params' in decision) {
      this.emit({ type: 'asked', id, seed, ...decision });
      return this.handOut(id);
    }
    if (decision && (decision.memo || decision.message !== state.ended?.message)) {
      this.emit({ type: 'exhausted', ...decision });
    }
    return undefined;
  }

  /** Does the slow part of the next `ask`, so that a study need not hold its lock for it. */
  prepareAsk(): void {
    const { state } = this;
    // The other algorithms are quick, and those of the paper grow their tree as they decide.
    const worthIt =
      this.definition.algorithm.name === 'guided' && state.again.size + state.queue.length === 0;
    this.draft = worthIt ? new Draft(state, decide(state, this.answers)) : undefined;
  }

  /** Hands a running trial out once more. The steps that it repeats are passed by in silence. */
  reask(id: number): Trial {
    if (this.state.again.has(this.history.trials[id - 1])) this.emit({ type: 'reasked', id });
    else this.startOver(id);
    return this.handOut(id);
  }

  startOver(id: number): void {
    this.rerun.add(id);
  }

  tell(ref: TrialRef, result: Result, options?: TimeSpent): void {
    const trial = findTrial('tell', ref, this.history);
    if (trial.state !== 'stopped' || ranToTheEnd(this.history, trial)) {
      this.end('tell', trial, checkResult(`tell(${trial.id})`, result, this.definition), options);
    } else if (hasFields(result) && !trial.info) {
      this.annotate(trial.id, checkExtras(result));
    }
  }

  fail(ref: TrialRef, reason: unknown = 'no reason given', options?: TimeSpent): void {
    const trial = findTrial('fail', ref, this.history);
    const outcome = { reason: reasonOf(reason) };
    if (trial.state !== 'stopped') this.end('fail', trial, { outcome, dropped: [] }, options);
  }

  report(ref: TrialRef, step: number, score: number, options?: ReportOptions): boolean {
    const { judged } = this;
    this.judged = undefined;
    const trial = findTrial('report', ref, this.history);
    const report = checkReport(trial, step, score, options);
    const { id, state, curve } = trial;
    if (state !== 'running' && state !== 'stopped') return true;
    const latest = curve?.at(-1);
    if (latest && step <= latest.step) {
      if (!this.rerun.has(id) && (step < latest.step || score !== latest.score)) {
        this.warnings.ignoredReport(id, step, latest.step);
      }
    } else if (Number.isFinite(score)) {
      const ahead = state === 'running' && judged?.trial === trial && judged.step === step;
      const verdict = ahead
        ? judged.verdict
        : this.state.stopping.judge(trial, report, options?.mayStop);
      this.emit({ type: 'reported', id, ...report, ...verdict });
    } else {
      this.fail(id, `the score was ${score} at step ${step}`, { seconds: report.seconds });
    }
    return trial.state !== 'running';
  }

  /** As `prepareAsk`, for the `report` with these arguments. Returns true if that only adds to a curve. */
  prepareReport(ref: TrialRef, step: number, score: number, options?: ReportOptions): boolean {
    const trial = findTrial('report', ref, this.history);
    const report = checkReport(trial, step, score, options);
    const isNew = Number.isFinite(score) && step > (trial.curve?.at(-1)?.step ?? -1);
    this.judged = isNew
      ? { trial, step, verdict: this.state.stopping.judge(trial, report, options?.mayStop) }
      : undefined;
    return this.judged !== undefined && Object.keys(this.judged.verdict).length === 0;
  }

  retract(ref: TrialRef, why: unknown = ''): void {
    const trial = findTrial('retract', ref, this.history);
    if (trial.state === 'retracted') return;
    this.emit({ type: 'retracted', id: trial.id, reason: retractionOf(trial, reasonOf(why)) });
  }

  retry(ref: TrialRef): void {
    const trial = findTrial('retry', ref, this.history);
    if (this.state.again.has(trial)) return;
    checkRetry(trial);
    this.checkQueued('retry', trial.setting.params);
    this.emit({ type: 'retried', id: trial.id });
  }

  queue(params: AnyParams): void {
    this.emit({ type: 'queued', params: this.checkQueued('queue', params) });
  }

  add(params: AnyParams, result: Result): void {
    const checked = this.cube.check('add', params);
    this.emitAdded({ params: checked, ...checkResult('add', result, this.definition) });
  }

  /** Adds a run from elsewhere, however it ended. */
  addPast(run: PastTrial): void {
    this.emitAdded(checkPast(run, this.history));
    const id = this.history.trials.length;
    if (run.retracted) this.emit({ type: 'retracted', id, reason: reasonOf(run.reason) });
  }

  /** A search learns once. */
  learn(lessons: Lesson[]): void {
    if (lessons.length > 0 && this.history.lessons.length === 0)
      this.emit({ type: 'learned', lessons });
  }

  /** Applies the options of these names: all of them or, if one is wrong, none. Call it once per search. */
  warmStart({ tryFirst, knownResults }: { tryFirst?: unknown; knownResults?: unknown }): void {
    const queued = listOf('tryFirst', tryFirst).map((params, i) =>
      this.checkQueued(`tryFirst[${i}]`, params),
    );
    const known = listOf('knownResults', knownResults).map((given, i) =>
      checkKnown(`knownResults[${i}]`, given, this.history),
    );
    for (const run of known) this.emitAdded(run);
    for (const params of queued) this.emit({ type: 'queued', params });
  }

  setBudget(given: Budget): void {
    const budget = checkBudget(given);
    if (JSON.stringify(budget) !== JSON.stringify(this.history.spending.budget))
      this.emit({ type: 'budgeted', budget });
  }

  setUntil(until: Until | undefined): void {
    if (until !== this.state.until) this.emit({ type: 'aimed', until });
  }

  /** Records which settings the constraint rules out, for readers that lack its code. */
  recordBars(settings: Setting[] = this.history.settings): void {
    for (const { params, barred, trials } of this.hooks.constraint ? settings : []) {
      if (this.allowed.has(params) === barred)
        this.emit({ type: 'barred', id: trials[0].id, barred: !barred });
    }
  }

  best(): Best | undefined {
    return this.answers.best();
  }

  front(): Candidate[] {
    return this.answers.front();
  }

  trials(): TrialRecord[] {
    return this.history.trials.map(recordOf);
  }

  trial(ref: TrialRef): TrialRecord {
    return recordOf(findTrial('trial', ref, this.history));
  }

  status(): SearchStatus {
    const warnings = this.warnings.all;
    return { ...this.state.status(), ...(warnings.length > 0 && { warnings }) };
  }

  /** Takes one event, new or stored, into the state. */
  apply(event: SearchEvent): void {
    this.state.apply(event);
  }

  private emit(event: SearchEvent): void {
    this.apply(event);
    this.hooks.onEvent?.(event);
  }

  private handOut(id: number): Trial {
    const { setting, seed, replicate } = this.history.trials[id - 1];
    return { id, params: copyOf(setting.params), seed, replicate };
  }

  private end(verb: string, trial: Entry, ending: CheckedResult, options?: TimeSpent): void {
    const { id, state } = trial;
    const { outcome } = ending;
    const time = checkTime(verb, options);
    if (state !== 'running' && state !== 'stopped')
      return checkRepeat(verb, this.history, trial, outcome);
    if ('result' in outcome) this.emit({ type: 'told', id, ...outcome, ...time });
    else this.emit({ type: 'failed', id, ...outcome, ...time });
    this.annotate(id, ending);
  }

  private emitAdded({ params, outcome, course, ...extras }: CheckedRun): void {
    const id = this.history.trials.length + 1;
    this.emit({ type: 'added', id, params, seed: this.seedOf(id), ...outcome, ...course });
    this.annotate(id, extras);
    this.recordBars([this.history.setting(params)]);
  }

  private annotate(id: number, { info, dropped = [] }: Partial<CheckedResult>): void {
    if (info) this.emit({ type: 'annotated', id, info });
    for (const [name, was] of dropped) this.warnings.droppedField(id, name, was);
  }

  private checkQueued(owner: string, given: unknown): AnyParams {
    const params = this.cube.check(owner, given);
    if (this.allowed.has(params)) return params;
    throw new InputError(`${owner}: the constraint rules out ${show(params)}.`);
  }
}
