import type { AnyParams } from '../space/types.js';
import type { Algorithm } from './algorithms/algorithm.js';
import { createAlgorithm } from './algorithms/registry.js';
import { Allowed, type Constraint } from './allowed.js';
import type { Definition, SearchEvent } from './events.js';
import { History, type Entry } from './history.js';
import { Stopping } from './stopping/stopping.js';
import type { SearchStatus, Until } from './types.js';

/** What a search's definition and events add up to. Only `apply` changes it. */
export class SearchState {
  readonly history: History;
  readonly allowed: Allowed;
  readonly algorithm: Algorithm;
  readonly stopping: Stopping;
  readonly queue: AnyParams[] = [];
  /** The trials that were retried, until they are handed out. */
  readonly again = new Set<Entry>();
  until: Until | undefined;
  /** Why the last ask had nothing to give, until something happens that may change that. */
  ended: SearchStatus['ended'];

  constructor(definition: Definition, constraint?: Constraint) {
    const history = (this.history = new History(definition));
    // A reader that lacks the constraint's code goes by what was recorded of it.
    if (definition.constrained) constraint ??= (params) => !history.tried(params)?.barred;
    this.allowed = new Allowed(history, constraint);
    this.algorithm = createAlgorithm(definition.algorithm, history, this.allowed);
    this.stopping = new Stopping(history, this.allowed, this.algorithm);
    this.until = definition.until;
  }

  status(): SearchStatus {
    const { spending } = this.history;
    const { retracted, ...counts } = this.history.counts;
    const spent = spending.ended && this.ended?.reason !== 'target';
    const ended = spent ? { reason: 'budget' as const, message: spending.ended } : this.ended;
    return {
      ...spending.status(),
      ...counts,
      ...(retracted > 0 && { retracted }),
      ...(ended && this.again.size === 0 && { ended: { ...ended } }),
    };
  }

  apply(event: SearchEvent): void {
    const { history } = this;
    const trial = history.trials['id' in event ? event.id - 1 : history.trials.length];
    if (this.ended && unsettles(event, this.ended.reason)) this.ended = undefined;
    switch (event.type) {
      case 'asked': {
        if (event.queued) this.queue.shift();
        const { setting } = history.start(event.params, event.seed, event.queued && 'queued');
        if (event.memo) this.algorithm.recall?.(event.memo, setting);
        break;
      }
      case 'reported':
        if (event.lastStep !== undefined) trial.lastStep = event.lastStep;
        this.stopping.record(trial, event);
        history.advance(trial, event.seconds, { step: event.step, score: event.score });
        if (event.stop) history.stop(trial, event.step);
        break;
      case 'told':
        history.advance(trial, event.seconds);
        history.complete(trial, event.result);
        break;
      case 'failed':
        history.advance(trial, event.seconds);
        history.fail(trial, event.reason);
        break;
      case 'added':
        history.add(event, event.seed);
        break;
      case 'annotated':
        trial.info = event.info;
        break;
      case 'retracted':
        this.stopping.forget(trial);
        history.retract(trial, event.reason);
        break;
      case 'retried':
        this.stopping.forget(trial);
        history.retry(trial);
        break;
      case 'barred':
        trial.setting.barred = event.barred;
        history.version++;
        break;
      case 'learned':
        history.lessons = event.lessons;
        break;
      case 'queued':
        this.queue.push(event.params);
        break;
      case 'exhausted':
        if (event.memo) this.algorithm.recall?.(event.memo);
        this.ended = { reason: event.reason ?? 'exhausted', message: event.message };
        break;
      case 'budgeted':
        history.spending.budget = event.budget;
        break;
      case 'aimed':
        this.until = event.until;
    }
    if (event.type === 'retried') this.again.add(trial);
    else if (event.type === 'reasked' || trial?.state !== 'running') this.again.delete(trial);
  }
}

function unsettles({ type }: SearchEvent, reason: string): boolean {
  if (type === 'told' || type === 'added') return reason !== 'exhausted';
  return ['asked', 'queued', 'budgeted', 'aimed', 'retracted', 'retried'].includes(type);
}
