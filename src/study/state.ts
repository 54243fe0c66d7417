import type { SearchEvent } from '../search/events.js';
import { SearchMachine, type MachineHooks } from '../search/machine.js';
import type { TrialRecord } from '../search/types.js';
import type { Entry, Header, Notes, StudyEvent } from './events.js';
import { Provenance } from './sources.js';
import type { StudyTrial } from './types.js';

export type Hooks = Omit<MachineHooks, 'onEvent'>;

/** Where and when a trial last ran. */
export interface Assignment {
  worker: string;
  startedAt: number;
  endedAt?: number;
  /** The position of the entry that ended it. */
  endedIn?: number;
  /** How often it was handed out, and how often its process died or its lease ran out. */
  attempts: number;
  losses: number;
}

/** What keeps a running trial from being handed out again. With neither, nothing ends the claim. */
export interface Claim {
  holder?: string;
  /** In seconds from `heardAt`, when the trial was taken or last reported. */
  lease?: number;
  heardAt: number;
}

/** What a study's log adds up to: its search, and who runs which trial. It does no I/O. */
export class StudyState {
  header?: Header;
  readonly assignments = new Map<number, Assignment>();
  readonly claims = new Map<number, Claim>();
  /** The running trials that nobody claims. */
  readonly waiting = new Set<number>();
  readonly warmed: string[] = [];
  readonly provenance = new Provenance();
  notes: Notes = {};
  /** The position of the last entry with something that must never be voided, such as a result. */
  lastGain = -1;
  /** Set when the log ends in the failures of a run that gave up: where they start. */
  haltedFrom?: number;
  updatedAt = 0;

  #machine?: SearchMachine;
  #entry!: Entry;
  #position = 0;

  constructor(readonly hooks: Hooks = {}) {}

  get machine(): SearchMachine {
    if (!this.#machine) throw new Error('the log does not start with a study');
    return this.#machine;
  }

  replay(entry: Entry, position: number): void {
    this.begin(entry, position);
    for (const event of entry.events)
      if (!this.#apply(event)) this.machine.apply(event as SearchEvent);
  }

  /** Has the events of `record` and of the machine's verbs collected in `entry`. */
  begin(entry: Entry, position: number): void {
    this.#entry = entry;
    this.#position = position;
  }

  record(event: Entry['events'][number]): void {
    this.#entry.events.push(event);
    this.#apply(event);
  }

  trial(id: number): StudyTrial {
    return this.#placed(this.machine.trial(id));
  }

  trials(): StudyTrial[] {
    return this.machine.trials().map((trial) => this.#placed(trial));
  }

  /** The trials whose outcome stands. The failures of a run that gave up do not. */
  outcomes(): TrialRecord[] {
    const { assignments, haltedFrom = Infinity } = this;
    return this.machine.trials().filter(({ id, state }) => {
      if (state !== 'failed') return state === 'complete' || state === 'stopped';
      return (assignments.get(id)?.endedIn ?? -1) < haltedFrom;
    });
  }

  #placed(trial: TrialRecord): StudyTrial {
    const assignment = this.assignments.get(trial.id);
    if (!assignment) return trial;
    const { worker, startedAt, endedAt } = assignment;
    if (endedAt !== undefined) return { ...trial, worker, startedAt, endedAt };
    return { ...trial, worker, startedAt, ...(this.waiting.has(trial.id) && { waiting: true }) };
  }

  /** Returns whether the event is the study's own. */
  #apply(event: Entry['events'][number]): boolean {
    this.updatedAt = this.#entry.at;
    switch (event.type) {
      case 'created':
        this.header = event;
        this.#machine = new SearchMachine(event.definition, {
          ...this.hooks,
          onEvent: (made) => this.record(made),
        });
        return true;
      case 'taken':
        this.#take(event);
        return true;
      case 'released':
        this.claims.delete(event.id);
        this.waiting.add(event.id);
        if (event.lost) this.assignments.get(event.id)!.losses++;
        return true;
      case 'warmed':
        for (const digest of event.digests) this.warmed.push(digest);
        return true;
      case 'noted':
        this.notes = { ...this.notes, ...event.notes };
        return true;
      case 'sourced':
        this.provenance.current = event.sources;
        return true;
      case 'halted':
        this.haltedFrom = Math.min(event.from, this.haltedFrom ?? Infinity);
        return true;
      case 'voided':
        return true;
      default:
        this.#follow(event);
        return false;
    }
  }

  #take({ id, worker, detached, lease }: StudyEvent & { type: 'taken' }): void {
    const { at, by } = this.#entry;
    const { attempts = 0, losses = 0 } = this.assignments.get(id) ?? {};
    this.assignments.set(id, { worker, startedAt: at, attempts: attempts + 1, losses });
    this.waiting.delete(id);
    this.claims.set(id, { heardAt: at, ...(detached ? { lease } : { holder: by }) });
    if (attempts > 0) this.machine.startOver(id);
  }

  #follow(event: SearchEvent): void {
    const { at, events } = this.#entry;
    const { type } = event;
    const scored = type === 'told' || (type === 'reported' && event.stop === true);
    // A runner's own retry follows its failure in one entry.
    const byHand =
      type === 'retried'
        ? events.every((other) => other.type !== 'failed')
        : ['added', 'queued', 'retracted'].includes(type);
    if (scored) this.provenance.scored();
    if (scored || byHand) {
      this.lastGain = this.#position;
      this.haltedFrom = undefined;
    }
    const assignment = 'id' in event && this.assignments.get(event.id);
    if (!assignment) return;
    if (scored || type === 'failed') {
      this.claims.delete(event.id);
      this.waiting.delete(event.id);
      Object.assign(assignment, { endedAt: at, endedIn: this.#position });
    } else if (type === 'retried') {
      this.waiting.add(event.id);
      Object.assign(assignment, { endedAt: undefined, losses: 0 });
    } else if (type === 'reported' && this.claims.has(event.id)) {
      this.claims.get(event.id)!.heardAt = at;
    }
  }
}
