import { isRecord } from '../input/checks.js';
import { InputError, show } from '../input/errors.js';
import type { Cube } from '../space/cube.js';
import type { AnyParams } from '../space/types.js';
import { copyOf } from '../space/values.js';
import type { Allowed, Constraint } from './allowed.js';
import { checkReport, checkRetry, checkTime, findTrial, listOf, reasonOf } from './arguments.js';
import { Assessment } from './assessment.js';
import { checkBudget } from './budget.js';
import { decide, Draft } from './decision.js';
import { isRepeat, ranToTheEnd } from './endings.js';
import type { Definition, PastTrial, SearchEvent } from './events.js';
import { hasFields } from './extras.js';
import { recordOf, type Entry, type History, type Setting } from './history.js';
import { trialSeeds } from './random.js';
import { highest } from './ranking.js';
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

export interface MachineHooks {
  constraint?: Constraint;
  /** Receives each event that a verb causes, once it has been applied. */
  onEvent?: (event: SearchEvent) => void;
  /** Receives each of `status().warnings` once. */
  onWarning?: (message: string) => void;
}

export const printWarning = (message: string) => console.warn(`stosoo: ${message}`);

const MAX_WARNINGS = 10;

/** A search's verbs. Each checks its input, then changes the state by emitting events and in no other way. */
export class SearchMachine implements Omit<Search, 'save'> {
  readonly history: History;
  readonly cube: Cube;
  readonly allowed: Allowed;
  private readonly state: SearchState;
  private readonly seedOf: (id: number) => number;
  /** The trials that are being run again, and so repeat their steps. */
  private readonly rerun = new Set<number>();
  private readonly warnings = new Map<string, string>();
  private assessed?: { version: number; assessment: Assessment };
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
    this.seedOf = trialSeeds(definition.seed);
  }

  ask(): Trial | undefined {
    const { history, state, draft } = this;
    this.draft = undefined;
    const [again] = state.again;
    if (again) return this.reask(again.id);
    const { ended, unmeasured, limits } = history.spending;
    if (unmeasured && !ended && limits.trials === Infinity) throw new InputError(unmeasured);
    if (unmeasured && !ended) this.warn('budget', unmeasured);

    const id = history.trials.length + 1;
    const seed = this.seedOf(id);
    if (state.queue.length > 0 && !ended) {
      this.emit({ type: 'asked', id, params: state.queue[0], seed, queued: true });
      return this.handOut(id);
    }
    const decision = draft?.holds ? draft.decision : decide(state, () => this.best());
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
    this.draft = worthIt
      ? new Draft(
          state,
          decide(state, () => this.best()),
        )
      : undefined;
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
        this.warn(
          'steps',
          `Trial ${id} reported step ${step} after step ${latest.step}, and such reports are ignored. Steps must rise through a trial: with folds, count on from one fold to the next.`,
        );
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

  /** As `prepareAsk`, for the `report` with these arguments. */
  prepareReport(ref: TrialRef, step: number, score: number, options?: ReportOptions): void {
    const trial = findTrial('report', ref, this.history);
    const report = checkReport(trial, step, score, options);
    const isNew = Number.isFinite(score) && step > (trial.curve?.at(-1)?.step ?? -1);
    this.judged = isNew
      ? { trial, step, verdict: this.state.stopping.judge(trial, report, options?.mayStop) }
      : undefined;
  }

  retract(ref: TrialRef, reason?: unknown): void {
    const { id, state, score, reason: failure } = findTrial('retract', ref, this.history);
    if (state === 'retracted') return;
    if (state === 'running') {
      throw new InputError(
        `retract: trial ${id} has no result yet. To end it without one, fail it.`,
      );
    }
    const was = {
      complete: `its score was ${score}`,
      failed: `it had failed: ${failure}`,
      stopped: 'it was stopped early',
    }[state];
    this.emit({
      type: 'retracted',
      id,
      reason: reason === undefined ? was : `${reasonOf(reason)} (${was})`,
    });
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
    this.emitAdded(this.cube.check('add', params), checkResult('add', result, this.definition));
  }

  /** Adds a run from elsewhere, however it ended. */
  addPast({ params, result, reason, curve, lastStep, seconds, info }: PastTrial): void {
    const outcome = reason === undefined ? undefined : { reason: reasonOf(reason) };
    const ending =
      result === undefined ? { outcome, dropped: [] } : checkResult('add', result, this.definition);
    const run = { curve, lastStep, ...checkTime('add', { seconds }) };
    this.emitAdded(
      this.cube.check('add', params),
      { ...ending, ...(info && checkExtras(info)) },
      run,
    );
  }

  /** Applies the options of these names: all of them or, if one is wrong, none. Call it once per search. */
  warmStart({ tryFirst, knownResults }: { tryFirst?: unknown; knownResults?: unknown }): void {
    const queued = listOf('tryFirst', tryFirst).map((params, i) =>
      this.checkQueued(`tryFirst[${i}]`, params),
    );
    const known = listOf('knownResults', knownResults).map((given, i) => {
      const owner = `knownResults[${i}]`;
      // Other fields are let through, so that another search's complete trials can be passed as they are.
      const { params, score, metrics, info } = (
        isRecord(given) ? given : {}
      ) as Partial<TrialRecord>;
      const { name } = this.definition.objectives[0];
      const result =
        typeof score === 'number' && (metrics || info)
          ? { ...info, [name]: score, ...metrics }
          : score;
      return [
        this.cube.check(`${owner}.params`, params),
        checkResult(owner, result, this.definition),
      ] as const;
    });
    for (const [params, ending] of known) this.emitAdded(params, ending);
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
    if (this.definition.objectives.length > 1) {
      throw new InputError(
        'With several objectives no one setting is the best. Use front() instead.',
      );
    }
    const best = this.assessment().best();
    return (
      best && { ...this.withInfo(best), runnersUp: best.runnersUp.map((it) => this.withInfo(it)) }
    );
  }

  front(): Candidate[] {
    return this.assessment()
      .front()
      .map((it) => this.withInfo(it));
  }

  /** What the results so far say about each setting. */
  assessment(): Assessment {
    const { history, algorithm, allowed } = this.state;
    if (this.assessed?.version !== history.version) {
      this.assessed = {
        version: history.version,
        assessment: new Assessment(history, algorithm, allowed),
      };
    }
    return this.assessed.assessment;
  }

  trials(): TrialRecord[] {
    return this.history.trials.map(recordOf);
  }

  trial(ref: TrialRef): TrialRecord {
    return recordOf(findTrial('trial', ref, this.history));
  }

  status(): SearchStatus {
    const { spending } = this.history;
    const { retracted, ...counts } = this.history.counts;
    let { ended } = this.state;
    if (spending.ended && ended?.reason !== 'target')
      ended = { reason: 'budget', message: spending.ended };
    return {
      ...spending.status(),
      ...counts,
      ...(retracted > 0 && { retracted }),
      ...(this.warnings.size > 0 && { warnings: [...this.warnings.values()] }),
      ...(ended && this.state.again.size === 0 && { ended: { ...ended } }),
    };
  }

  /** Takes one event, new or stored, into the state. */
  apply(event: SearchEvent): void {
    this.state.apply(event);
    // An algorithm's memo can change what it recommends.
    if (event.type === 'exhausted' && event.memo) this.assessed = undefined;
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
    if (state === 'running' || state === 'stopped') {
      this.emit(
        'result' in outcome
          ? { type: 'told', id, ...outcome, ...time }
          : { type: 'failed', id, ...outcome, ...time },
      );
      this.annotate(id, ending);
    } else if (!isRepeat(this.history, trial, outcome)) {
      const was = {
        complete: `been told ${trial.score}`,
        failed: `failed (${trial.reason})`,
        retracted: 'been retracted',
      }[state];
      throw new InputError(
        `${verb}: trial ${id} has already ${was}. A trial has one result; to record another run of its setting, use add(params, score). To replace a wrong one, retract and retry the trial.`,
      );
    }
  }

  private emitAdded(
    params: AnyParams,
    ending: Partial<CheckedResult>,
    run: Pick<PastTrial, 'curve' | 'lastStep' | 'seconds'> = {},
  ): void {
    const id = this.history.trials.length + 1;
    this.emit({ type: 'added', id, params, seed: this.seedOf(id), ...ending.outcome, ...run });
    this.annotate(id, ending);
    this.recordBars([this.history.setting(params)]);
  }

  private annotate(id: number, { info, dropped = [] }: Partial<CheckedResult>): void {
    if (info) this.emit({ type: 'annotated', id, info });
    for (const [name, was] of dropped) {
      this.warn(
        was,
        `Trial ${id}'s result was kept without its field ${show(name)}, which is ${was}. Beside the score, return only small JSON, such as a file's path.`,
      );
    }
  }

  private withInfo<C extends Candidate>(candidate: C): C {
    const { trials, sign } = this.history;
    const runs = candidate.trialIds.map((id) => trials[id - 1]);
    const info = highest(runs, ({ score }) => sign * score!)?.info;
    return info ? { ...candidate, info: copyOf(info) } : candidate;
  }

  private warn(kind: string, message: string): void {
    if (this.warnings.has(kind) || this.warnings.size === MAX_WARNINGS) return;
    this.warnings.set(kind, message);
    this.hooks.onWarning?.(message);
  }

  private checkQueued(owner: string, given: unknown): AnyParams {
    const params = this.cube.check(owner, given);
    if (this.allowed.has(params)) return params;
    throw new InputError(`${owner}: the constraint rules out ${show(params)}.`);
  }
}
