import { accessSync, constants, existsSync, mkdirSync, realpathSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import Database from 'libsql';
import { InputError, messageOf } from '../../../input/errors.js';
import { checkFormat, damaged, FORMAT, PATIENCE, StorageError } from '../storage.js';

/** 'StSO', in the header field that SQLite keeps for telling applications' files apart. */
const APPLICATION_ID = 0x5374534f;

const SCHEMA = `
  CREATE TABLE file.log (
    study TEXT NOT NULL,
    position INTEGER NOT NULL,
    entry TEXT NOT NULL,
    checksum INTEGER NOT NULL,
    PRIMARY KEY (study, position)
  ) WITHOUT ROWID;
  PRAGMA file.application_id = ${APPLICATION_ID};
  PRAGMA file.user_version = ${FORMAT};`;

/** SQLite's primary result codes, by what they mean to us: sqlite.org/rescode.html. */
const BUSY = [5, 15];
const CORRUPT = 11;
const NO_ACCESS = [3, 8, 14];
const NOT_A_DATABASE = 26;

/** The low byte of an extended result code is the primary one. It is 0 for other errors. */
const codeOf = (error: unknown) =>
  Number((error as { rawCode?: number } | undefined)?.rawCode) & 0xff;

export const isBusy = (error: unknown) => BUSY.includes(codeOf(error));

type Mode = 'ro' | 'rw' | 'rwc' | 'ro&immutable=1';

export const fileUri = (path: string, mode: Mode) => `${pathToFileURL(path).href}?mode=${mode}`;

/**
 * One of our SQLite files. It is attached to an empty database rather than opened, because libsql
 * keeps an opened file until its statements are garbage-collected, while DETACH lets go at once.
 */
export class SqliteFile {
  readonly #db = new Database(':memory:');
  readonly #statements = new Map<string, Database.Statement>();
  #inode = 0n;
  #hasWritten = false;
  /** Absolute, with links resolved. */
  path = '';

  constructor(readonly label: string) {}

  /** Resolves to false when the file is blank and may not be set up. */
  async open(create: boolean): Promise<boolean> {
    try {
      this.#checkPath(create);
      const blank = await this.patiently(() => this.#inspect());
      if (blank && !create) return false;
      await this.patiently(() => this.#attach(create ? 'rwc' : this.#mode({ inUse: 'rw' })));
      this.path = realpathSync(this.label);
      this.#inode = statSync(this.path, { bigint: true }).ino;
      await this.patiently(() => this.#db.exec('PRAGMA file.synchronous = FULL'));
      if (blank) await this.transaction(() => this.#isBlank() && this.#db.exec(SCHEMA));
      if (create) await this.patiently(() => this.#db.exec('PRAGMA file.journal_mode = WAL'));
      return true;
    } catch (error) {
      this.close();
      throw this.#explain(error);
    }
  }

  rows<Row>(sql: string, ...values: (string | number)[]): Row[] {
    return this.#prepared(sql).all(values) as Row[];
  }

  run(sql: string, ...values: (string | number)[]): void {
    this.#prepared(sql).run(values);
    this.#hasWritten = true;
  }

  transaction(work: () => unknown): Promise<void> {
    return this.patiently(() => {
      // SQLite would go on writing to a deleted file, and the results would vanish with it.
      if (statSync(this.path, { bigint: true, throwIfNoEntry: false })?.ino !== this.#inode) {
        throw new StorageError(`${this.label} was deleted or replaced while it was in use.`);
      }
      this.#atomically('BEGIN IMMEDIATE', work);
    });
  }

  /** Waits for locks on timers, since SQLite's own waiting would block the event loop. */
  async patiently<T>(work: () => T): Promise<T> {
    for (let waited = 0; ;) {
      try {
        return work();
      } catch (error) {
        if (!isBusy(error) || waited > PATIENCE * 1000) throw this.#explain(error);
      }
      const pause = 1 + Math.random() * Math.min(2 + waited / 4, 50);
      waited += pause;
      await sleep(pause);
    }
  }

  close(): void {
    if (!this.#db.open) return;
    // Of two processes that close at once, each leaves the write-ahead log to the other. The
    // checkpoint makes the main file complete even then, for those who copy only that.
    for (const sql of [
      ...(this.#hasWritten ? ['PRAGMA file.wal_checkpoint'] : []),
      'DETACH file',
    ]) {
      try {
        this.#db.exec(sql);
      } catch {
        // The disk is full, or the file was never attached. Nothing is lost either way.
      }
    }
    this.#db.close();
  }

  #checkPath(create: boolean): void {
    const found = statSync(this.label, { throwIfNoEntry: false });
    if (found && !found.isFile()) {
      throw new InputError(
        `storage must be a file, but ${this.label} is not one. Try ${this.label}/stosoo.db.`,
      );
    }
    // SQLite takes a file of one byte for an empty database.
    if (found?.size === 1) throw this.#foreign();
    if (found) return;
    if (!create) throw new InputError(`There are no studies: ${this.label} does not exist.`);
    mkdirSync(dirname(this.label), { recursive: true });
  }

  /** Checks the file without changing it, and tells whether it is blank. */
  #inspect(): boolean {
    if (!existsSync(this.label)) return true;
    // Closing a writable connection folds a leftover write-ahead log into the file, and a
    // read-only one leaves a new such log behind.
    this.#attach(this.#mode({ inUse: 'ro' }));
    try {
      // The lock is taken here: a prepared statement that met one would stay open, and block DETACH.
      return this.#atomically('BEGIN; PRAGMA file.schema_version', () => {
        if (this.#isBlank()) return true;
        const verdict = this.#pragma('quick_check(1)');
        if (verdict !== 'ok') throw damaged(this.label, String(verdict).split('\n').at(-1)!);
        return false;
      });
    } finally {
      this.#db.exec('DETACH file');
    }
  }

  /** The mode for an existing file. It is `inUse` if a process has it open, or died with it open. */
  #mode({ inUse }: { inUse: Mode }): Mode {
    const path = realpathSync(this.label);
    if (existsSync(`${path}-wal`)) return inUse;
    try {
      accessSync(dirname(path), constants.W_OK);
      return 'rw';
    } catch {
      // Only in this mode can SQLite read without making side files.
      return 'ro&immutable=1';
    }
  }

  #isBlank(): boolean {
    const [id, format] = [this.#pragma('application_id'), this.#pragma('user_version')];
    if (id === 0 && format === 0 && this.#pragma('schema_version') === 0) return true;
    if (id !== APPLICATION_ID) throw this.#foreign();
    checkFormat(this.label, Number(format));
    return false;
  }

  #atomically<T>(begin: string, work: () => T): T {
    try {
      this.#db.exec(begin);
      const result = work();
      this.#db.exec('COMMIT');
      return result;
    } finally {
      if (this.#db.inTransaction) this.#db.exec('ROLLBACK');
    }
  }

  #attach(mode: Mode): void {
    this.#db.exec(`ATTACH '${fileUri(this.label, mode).replaceAll("'", "''")}' AS file`);
  }

  #pragma(name: string): unknown {
    return (this.#db.prepare(`PRAGMA file.${name}`).raw().all() as unknown[][])[0][0];
  }

  #prepared(sql: string): Database.Statement {
    if (!this.#statements.has(sql)) this.#statements.set(sql, this.#db.prepare(sql));
    return this.#statements.get(sql)!;
  }

  #foreign(): InputError {
    return new InputError(
      `${this.label} is not a stosoo storage and was left untouched. Choose another file.`,
    );
  }

  #explain(error: unknown): unknown {
    const [code, message] = [codeOf(error), messageOf(error)];
    if (code === NOT_A_DATABASE) return this.#foreign();
    if (code === CORRUPT || /^(no such|unsupported file)/.test(message))
      return damaged(this.label, message);
    if (NO_ACCESS.includes(code) || (error instanceof Error && 'syscall' in error)) {
      return new InputError(
        `${this.label} cannot be used (${message}). The file and its folder must be writable.`,
      );
    }
    if (code === 0) return error;
    const advice = isBusy(error)
      ? `Another process has kept it locked for ${PATIENCE} s; end that one`
      : 'Check that the disk has room';
    return new StorageError(
      `${this.label} could not be written (${message}). Earlier results are safe. ` +
        `${advice}, then run again to resume.`,
      { cause: error },
    );
  }
}
