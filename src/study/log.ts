import { InputError, messageOf, show } from '../input/errors.js';
import type { Entry } from './events.js';
import { StudyState, type Hooks } from './state.js';
import { damaged, StorageError, type Storage } from './storage/storage.js';

/** In ms: for how long after a write `changeSoon` may put the next one off. */
const MAX_LAG = 1000;

/** One study's stored log, and the state that it adds up to, kept in step. */
export class Log {
  state: StudyState;
  /** The log as far as it is known to be committed. */
  readonly #entries: string[] = [];
  /** Events that the state has, and that go into the next entry. */
  #unwritten: Entry['events'] = [];
  #writtenAt = -Infinity;
  #queue: Promise<unknown> = Promise.resolve();
  #closed?: Promise<void>;

  constructor(
    readonly storage: Storage,
    readonly name: string,
    hooks?: Hooks,
  ) {
    this.state = new StudyState(hooks);
  }

  get length(): number {
    return this.#entries.length;
  }

  /** Reads the log again, as it looks with these. */
  rehook(hooks: Hooks): void {
    this.#rebuild(hooks);
  }

  /** Runs `work` after all that was asked for before. Calls that may overlap go through here. */
  inTurn<T>(work: () => Promise<T>): Promise<T> {
    if (this.#closed) {
      return Promise.reject(
        new InputError(`The study ${show(this.name)} is closed. Open it again with openStudy().`),
      );
    }
    const result = this.#queue.then(work);
    this.#queue = result.catch(() => {});
    return result;
  }

  close(lastly?: () => Promise<void>): Promise<void> {
    return (this.#closed ??= this.#queue
      .then(lastly)
      .finally(() => this.storage.close())
      .then(() => {}));
  }

  /** Catches up with what others have written, and tells whether there was anything. */
  async refresh(): Promise<boolean> {
    const [known, from] = [this.length, this.#overlap()];
    this.#absorb(await this.storage.read(this.name, from), from);
    return this.length > known;
  }

  /** Runs `verb` on the up-to-date state with the log locked, and stores the events it makes. */
  async change<T>(verb: (state: StudyState, now: number) => T): Promise<T> {
    const from = this.#overlap();
    let draft: Entry | undefined;
    let text: string | undefined;
    let value!: T;
    const undo = () => {
      if (draft?.events.length) this.#rebuild();
      draft = text = undefined;
    };
    try {
      await this.storage.append(this.name, from, (unseen, now) => {
        // A second call follows a broken connection. The commit may have got through before it broke.
        if (text !== undefined && unseen[this.length - from] === text) return undefined;
        undo();
        this.#absorb(unseen, from);
        draft = { at: now, by: this.storage.holder, events: [] };
        this.state.begin(draft, this.length);
        value = verb(this.state, now);
        const events = [...this.#unwritten, ...draft.events];
        return (text = events.length > 0 ? JSON.stringify({ ...draft, events }) : undefined);
      });
    } catch (error) {
      undo();
      throw error;
    }
    if (text !== undefined) this.#entries.push(text);
    this.#unwritten = [];
    this.#writtenAt = performance.now();
    if (draft && voidedFrom(draft) !== undefined) this.#rebuild();
    return value;
  }

  /** Whether the state is recent enough for `changeSoon`. */
  get isFresh(): boolean {
    return performance.now() - this.#writtenAt < MAX_LAG;
  }

  /**
   * Runs `verb` with no I/O, and stores its events with the next change. They must concern only a
   * trial that is claimed here, and are dropped if another process writes of that trial first.
   */
  changeSoon<T>(verb: (state: StudyState) => T): T {
    this.state.begin(this.#unwrittenEntry(), this.length);
    return verb(this.state);
  }

  #unwrittenEntry(): Entry {
    return { at: this.state.updatedAt, by: this.storage.holder, events: this.#unwritten };
  }

  /** Returns whether `entries` overtook any unwritten events. */
  #dropOvertaken(entries: Entry[]): boolean {
    const { length } = this.#unwritten;
    if (length === 0) return false;
    const idOf = (event: object) => ('id' in event ? event.id : undefined);
    const ids = new Set(entries.flatMap(({ events }) => events.map(idOf)));
    this.#unwritten = this.#unwritten.filter((event) => !ids.has(idOf(event)));
    return this.#unwritten.length < length;
  }

  /** Reads start at the last known entry, which shows that the log is still the same one. */
  #overlap(): number {
    return Math.max(0, this.length - 1);
  }

  #absorb(texts: string[], from: number): void {
    const known = this.length;
    if (known > 0 && texts[known - 1 - from] !== this.#entries[known - 1]) {
      throw new StorageError(
        `The study ${show(this.name)} was deleted from ${this.storage.label} while it was in use.`,
      );
    }
    try {
      const entries = texts.slice(known - from).map((text) => JSON.parse(text) as Entry);
      for (const text of texts.slice(known - from)) this.#entries.push(text);
      const overtaken = this.#dropOvertaken(entries);
      if (overtaken || entries.some((entry) => voidedFrom(entry) !== undefined)) this.#rebuild();
      else entries.forEach((entry, i) => this.state.replay(entry, known + i));
    } catch (error) {
      this.#entries.length = known;
      this.#rebuild();
      throw damaged(this.storage.label, `study ${show(this.name)}: ${messageOf(error)}`);
    }
  }

  #rebuild(hooks = this.state.hooks): void {
    let counted: [Entry, number][] = [];
    this.#entries.forEach((text, position) => {
      const entry = JSON.parse(text) as Entry;
      const from = voidedFrom(entry);
      if (from === undefined) counted.push([entry, position]);
      else counted = counted.filter(([, earlier]) => earlier < from);
    });
    this.state = new StudyState(hooks);
    for (const [entry, position] of counted) this.state.replay(entry, position);
    this.state.replay(this.#unwrittenEntry(), this.length);
  }
}

function voidedFrom({ events: [first] }: Entry): number | undefined {
  return first?.type === 'voided' ? first.from : undefined;
}
