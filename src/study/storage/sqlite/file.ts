import { mkdirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../../input/errors.js';
import { checkFormat, damaged, FORMAT, PATIENCE, warnOfWaiting } from '../storage.js';
import { Connection } from './connection.js';
import { explain, foreign, isBusy, lockedOut } from './errors.js';

/** 'StSO', in the header field that SQLite keeps for telling applications' files apart. */
const APPLICATION_ID = 0x5374534f;

/** The format of a file that holds nothing yet. */
const BLANK = 0;

const SCHEMA = `
  CREATE TABLE file.log (
    study TEXT NOT NULL,
    position INTEGER NOT NULL,
    entry TEXT NOT NULL,
    checksum INTEGER NOT NULL,
    PRIMARY KEY (study, position)
  ) WITHOUT ROWID;
  PRAGMA file.application_id = ${APPLICATION_ID};`;

/** One of our SQLite files: its checks, its format, and the waiting for its locks. */
export class SqliteFile {
  readonly db: Connection;
  /** As of the last transaction. */
  format = BLANK;

  constructor(
    readonly label: string,
    create: boolean,
  ) {
    try {
      checkPath(label, create);
      this.db = new Connection(label, create);
    } catch (error) {
      throw explain(label, error);
    }
  }

  /** Checks the file without changing it. Resolves to false if it is blank and may not be set up. */
  async prepare(create: boolean): Promise<boolean> {
    const verdict = await this.read(() => this.#pragma('quick_check(1)'));
    if (verdict !== 'ok') throw damaged(this.label, String(verdict).split('\n').at(-1)!);
    if (this.format === BLANK && create) await this.write(() => {});
    return this.format !== BLANK;
  }

  read<T>(work: () => T): Promise<T> {
    return this.patiently(() => this.db.read(() => (this.#checkFormat(), work())));
  }

  /** Brings the file to the present format, in the same transaction as `work`. */
  async write(work: () => void): Promise<void> {
    await this.patiently(() =>
      this.db.write(() => {
        this.#checkFormat();
        if (this.format === BLANK) this.db.exec(SCHEMA);
        if (this.format < FORMAT) this.db.exec(`PRAGMA file.user_version = ${FORMAT}`);
        work();
      }),
    );
    this.format = FORMAT;
  }

  /** Waits for locks on timers, since SQLite's own waiting would block the event loop. */
  async patiently<T>(work: () => T): Promise<T> {
    const warn = warnOfWaiting(this.label);
    for (let waited = 0; ;) {
      try {
        return work();
      } catch (error) {
        if (!isBusy(error)) throw explain(this.label, error);
      }
      if (waited > PATIENCE * 1000 && !this.#isOnlyBeingRead()) {
        throw lockedOut(this.label, this.#locker());
      }
      warn(waited, `it is kept locked by ${this.#locker()}`);
      const pause = 1 + Math.random() * Math.min(2 + waited / 4, 50);
      waited += pause;
      await sleep(pause);
    }
  }

  /** A query that someone has left open in a pager is no reason to give up on a result. */
  #isOnlyBeingRead(): boolean {
    try {
      return !this.db.usesWal() && this.db.read(() => true);
    } catch {
      return false;
    }
  }

  #locker(): string {
    return this.db.usesWal()
      ? 'an earlier version of stosoo (a run or a dashboard) or another program that has it open'
      : 'another program';
  }

  #checkFormat(): void {
    const [id, format] = [this.#pragma('application_id'), this.#pragma('user_version')];
    if (id === APPLICATION_ID) this.format = checkFormat(this.label, Number(format));
    else if (id === 0 && format === 0 && this.#pragma('schema_version') === 0) this.format = BLANK;
    else throw foreign(this.label);
  }

  #pragma(name: string): unknown {
    return this.db.rows(`PRAGMA file.${name}`)[0][0];
  }
}

function checkPath(label: string, create: boolean): void {
  const found = statSync(label, { throwIfNoEntry: false });
  if (found && !found.isFile()) {
    throw new InputError(
      `storage must be a file, but ${label} is not one. Try ${label}/stosoo.db.`,
    );
  }
  // SQLite takes a file of one byte for an empty database.
  if (found?.size === 1) throw foreign(label);
  if (found) return;
  if (!create) throw new InputError(`There are no studies: ${label} does not exist.`);
  mkdirSync(dirname(label), { recursive: true });
}
