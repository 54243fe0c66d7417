import { once } from 'node:events';
import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { InputError } from '../../../input/errors.js';
import { hidePasswords } from '../passwords.js';
import type { Reply, Request, Statement } from './thread.js';
import { PATIENCE, StorageError } from '../storage.js';

/** SQLSTATEs worth another try: lost connections, conflicts, time-outs and restarts. */
const PASSING = /^(08|40|57|25P03|25006|53300|55P03)/;

/** SQLSTATEs that mean a wrong URL: bad credentials, no such database or schema, no rights. */
const MISTAKEN = /^(28|3D|3F|42501)/;

/** Seconds for which a server that has never answered is tried. It is probably a typing error. */
const FIRST_PATIENCE = 3;

class QueryFailure extends Error {
  constructor(
    message: string,
    /** The server's SQLSTATE. There is none when the connection itself failed. */
    readonly code?: string,
  ) {
    super(message);
  }
}

/** The main thread's end of a connection that thread.ts keeps up. */
export class PostgresLink {
  readonly #thread: Worker;
  #hasAnswered = false;
  #gaveUpAt = -Infinity;
  #closed = false;

  constructor(
    url: string,
    readonly label: string,
    holder: string,
  ) {
    const file = createRequire(import.meta.url).resolve(
      '#dist/src/study/storage/postgres/thread.js',
    );
    this.#thread = new Worker(file, { workerData: { url, holder }, execArgv: [] });
  }

  async query(statements: Statement[], session?: number) {
    const reply = await this.#send({ statements, session });
    if ('failure' in reply) throw new QueryFailure(reply.failure.message, reply.failure.code);
    this.#hasAnswered = true;
    return reply;
  }

  /** Runs `work`, and again from its start for as long as the trouble may pass. */
  async patiently<T>(work: () => Promise<T>): Promise<T> {
    const since = performance.now();
    for (let pause = 20; ; pause = Math.min(2 * pause, 500)) {
      try {
        return await work();
      } catch (error) {
        if (!(error instanceof QueryFailure)) throw error;
        if (!this.#isWorthRetrying(error, since)) {
          this.#gaveUpAt = performance.now();
          throw this.#explain(error);
        }
      }
      await sleep(pause);
    }
  }

  async close(): Promise<void> {
    if (this.#closed) return;
    this.#closed = true;
    await Promise.race([this.#send('close'), sleep(1000, undefined, { ref: false })]);
    await this.#thread.terminate();
  }

  async #send(request: Request): Promise<Reply> {
    // An idle connection does not keep the process alive, so a forgotten close() is harmless.
    this.#thread.ref();
    this.#thread.postMessage(request);
    const [reply] = (await once(this.#thread, 'message')) as [Reply];
    this.#thread.unref();
    return reply;
  }

  #isWorthRetrying({ code }: QueryFailure, since: number): boolean {
    if (code !== undefined && !PASSING.test(code)) return false;
    // Calls that were queued behind one that gave up do not each wait all over again.
    if (since - this.#gaveUpAt < 1000) return false;
    const seconds = this.#hasAnswered || code ? PATIENCE : FIRST_PATIENCE;
    return performance.now() - since < seconds * 1000;
  }

  #explain({ message, code }: QueryFailure): Error {
    const what = `${this.label} cannot be used: ${hidePasswords(message)}.`;
    if (MISTAKEN.test(code ?? '')) {
      return new InputError(`${what} Check the user, the password and the database in the URL.`);
    }
    return new StorageError(
      this.#hasAnswered
        ? `${what} Earlier results are safe. Run again to resume once the server is back.`
        : `${what} Check the URL, and that the server is running.`,
    );
  }
}
