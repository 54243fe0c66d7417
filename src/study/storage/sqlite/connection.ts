// Every transaction stands alone: it takes a lock, works without yielding, and leaves all that it
// wrote in the file itself. With a write-ahead log, as in format 1, the newest results would depend
// on locks kept for a whole run, a copy of the file would lack them, and a reader would leave files.
import * as fs from 'node:fs';
import Database from 'libsql';
import { StorageError } from '../storage.js';
import { busy } from './errors.js';
import { tryLock, unlock } from './lock.js';
import { fileUri } from './uri.js';

/** The byte of the file's header that is 2 when it uses a write-ahead log. */
const WRITE_VERSION = 18;

/**
 * Transactions on one SQLite file, which throw at once if it is locked. The file is attached, as
 * `file`, to an empty database rather than opened, because libsql keeps an opened file until its
 * statements are garbage-collected, while DETACH lets go at once.
 */
export class Connection {
  /** Absolute, with links resolved. */
  readonly path: string;
  readonly #fd: number;
  readonly #inode: bigint;
  /** Why the file cannot be written, if it cannot. */
  readonly #denial?: Error;
  readonly #db = new Database(':memory:');
  readonly #statements = new Map<string, Database.Statement>();
  #attachedWith?: string;
  #hasWritten = false;

  constructor(
    readonly label: string,
    create: boolean,
  ) {
    try {
      this.#fd = fs.openSync(
        label,
        fs.constants.O_RDWR | (create ? fs.constants.O_CREAT : 0),
        0o644,
      );
    } catch (error) {
      if (!fs.existsSync(label)) throw error;
      this.#denial = error as Error;
      this.#fd = fs.openSync(label, 'r');
    }
    this.path = fs.realpathSync(label);
    this.#inode = fs.fstatSync(this.#fd, { bigint: true }).ino;
  }

  read<T>(work: () => T): T {
    return this.#locked({ shared: true }, (locking) => {
      if (this.usesWal()) return this.#readWithWal(work);
      // A journal that nobody is writing is a crashed process's, and SQLite is about to undo it.
      if (!this.#denial && this.#sizeOf('-journal')) this.#lock({ shared: false });
      this.#attach(`mode=${this.#denial ? 'ro' : 'rw'}${locking}`);
      return this.#atomically('BEGIN', work);
    });
  }

  write(work: () => void): void {
    if (this.#denial) throw this.#denial;
    if (this.usesWal()) this.#leaveWal();
    this.#locked({ shared: false }, (locking) => {
      if (this.usesWal()) throw busy();
      this.#attach(`mode=rw${locking}`);
      // The journal is emptied, not deleted: a file that comes and goes fails a copy of the folder.
      this.#db.exec('PRAGMA file.synchronous = FULL; PRAGMA file.journal_mode = TRUNCATE');
      this.#hasWritten = true;
      this.#atomically('BEGIN EXCLUSIVE', work);
    });
  }

  usesWal(): boolean {
    const byte = Buffer.alloc(1);
    fs.readSync(this.#fd, byte, 0, 1, WRITE_VERSION);
    return byte[0] === 2;
  }

  exec(sql: string): void {
    this.#db.exec(sql);
  }

  /** The rows that a statement gives, each as a list of its values. */
  rows<Row extends unknown[]>(sql: string, ...values: (string | number)[]): Row[] {
    return this.#prepared(sql).raw().all(values) as Row[];
  }

  run(sql: string, ...values: (string | number)[]): void {
    this.#prepared(sql).run(values);
  }

  close(): void {
    if (!this.#db.open) return;
    try {
      if (this.#hasWritten) this.write(() => fs.rmSync(`${this.path}-journal`, { force: true }));
    } catch {
      // The journal is in use, so its user will remove it.
    }
    this.#detach();
    this.#db.close();
    fs.closeSync(this.#fd);
  }

  #locked<T>(kind: { shared: boolean }, work: (locking: string) => T): T {
    this.#checkInPlace();
    if (!this.#lock(kind)) return work('');
    try {
      return work('&nolock=1');
    } finally {
      unlock(this.#fd);
    }
  }

  /** Returns false if the locking is left to SQLite. */
  #lock(kind: { shared: boolean }): boolean {
    const outcome = tryLock(this.#fd, kind);
    if (outcome === 'busy') throw busy();
    return outcome === 'taken';
  }

  /** SQLite would go on using a deleted file, and the results would vanish with it. */
  #checkInPlace(): void {
    if (fs.statSync(this.path, { bigint: true, throwIfNoEntry: false })?.ino === this.#inode)
      return;
    throw new StorageError(`${this.label} was deleted or replaced while it was in use.`);
  }

  /** Left to itself, SQLite would make the log and its index, and they would be the reader's. */
  #readWithWal<T>(work: () => T): T {
    const [log, index] = [this.#sizeOf('-wal'), this.#sizeOf('-shm')];
    try {
      if (log === undefined) {
        this.#attach('mode=ro&immutable=1');
      } else if (index === undefined) {
        // Nobody has the file open, and in this mode the index is kept in memory.
        this.#db.exec('PRAGMA locking_mode = EXCLUSIVE');
        this.#attach(`mode=ro&vfs=${process.platform === 'win32' ? 'win32' : 'unix'}-none`);
      } else {
        this.#attach('mode=ro');
      }
      return this.#atomically('BEGIN', work);
    } finally {
      this.#detach();
      this.#db.exec('PRAGMA locking_mode = NORMAL');
    }
  }

  /** Folds the log into the file. SQLite finds that locked while any other process has it open. */
  #leaveWal(): void {
    this.#checkInPlace();
    try {
      this.#attach('mode=rw');
      this.#db.exec('PRAGMA file.journal_mode = DELETE');
    } finally {
      this.#detach();
    }
  }

  #atomically<T>(begin: string, work: () => T): T {
    try {
      // SQLite locks here: a prepared statement that met a lock would stay open, and block DETACH.
      this.#db.exec(`${begin}; PRAGMA file.schema_version`);
      const result = work();
      this.#db.exec('COMMIT');
      return result;
    } finally {
      if (this.#db.inTransaction) this.#db.exec('ROLLBACK');
    }
  }

  #attach(query: string): void {
    if (query === this.#attachedWith) return;
    this.#detach();
    this.#db.exec(`ATTACH '${fileUri(this.path, query)}' AS file`);
    this.#attachedWith = query;
  }

  #detach(): void {
    if (this.#attachedWith) this.#db.exec('DETACH file');
    this.#attachedWith = undefined;
  }

  #sizeOf(suffix: string): number | undefined {
    return fs.statSync(this.path + suffix, { throwIfNoEntry: false })?.size;
  }

  #prepared(sql: string): Database.Statement {
    if (!this.#statements.has(sql)) this.#statements.set(sql, this.#db.prepare(sql));
    return this.#statements.get(sql)!;
  }
}
