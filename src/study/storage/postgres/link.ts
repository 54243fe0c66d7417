import { once } from 'node:events';
import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { hidePasswords } from '../passwords.js';
import { PATIENCE, warnOfWaiting } from '../storage.js';
import { explain, mayPass, QueryFailure } from './failures.js';
import type { Statement } from './sql.js';
import type { Reply, Request } from './thread.js';

/** Seconds for which a server that has never answered is tried. It is probably a typing error. */
const FIRST_PATIENCE = 3;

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
    const warn = warnOfWaiting(this.label);
    for (let pause = 20; ; pause = Math.min(2 * pause, 500)) {
      try {
        return await work();
      } catch (error) {
        if (!(error instanceof QueryFailure)) throw error;
        if (mayPass(error) && (this.#hasAnswered || error.code)) {
          warn(performance.now() - since, hidePasswords(error.message));
        }
        if (!this.#isWorthRetrying(error, since)) {
          this.#gaveUpAt = performance.now();
          throw explain(this.label, error, this.#hasAnswered);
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

  #isWorthRetrying(failure: QueryFailure, since: number): boolean {
    if (!mayPass(failure)) return false;
    // Calls that were queued behind one that gave up do not each wait all over again.
    if (since - this.#gaveUpAt < 1000) return false;
    const seconds = this.#hasAnswered || failure.code ? PATIENCE : FIRST_PATIENCE;
    return performance.now() - since < seconds * 1000;
  }
}
