// The connection to PostgreSQL lives in this thread, so that it comes back after a restart even
// while a trial blocks the main one.
import { setTimeout as sleep } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';
import pg from 'pg';
import { messageOf } from '../../../input/errors.js';
import { type Failure, mayPass, QueryFailure } from './failures.js';
import { Session } from './session.js';
import type { Statement } from './sql.js';

/** Statements to run in order; with `session`, only on the connection of that number. */
export type Request = { statements: Statement[]; session?: number } | 'close';

export type Reply = { rows: Record<string, unknown>[][]; session: number } | { failure: Failure };

/** In ms. */
const RECONNECT_EVERY = 250;

const { url, holder } = workerData as { url: string; holder: string };
let connection: Promise<Session> | undefined;
let session = 0;
let closing = false;

async function connect(): Promise<Session> {
  const started = new Session(url);
  await started.start(holder);
  session++;
  started.client.once('end', () => void reconnect());
  return started;
}

function connected(): Promise<Session> {
  return (connection ??= connect().catch((error: unknown) => {
    connection = undefined;
    throw error;
  }));
}

async function reconnect(): Promise<void> {
  connection = undefined;
  while (!closing) {
    try {
      return void (await connected());
    } catch (error) {
      // Logging in again and again with a password that was changed gets an account locked.
      if (!mayPass(failureOf(error))) return;
    }
    await sleep(RECONNECT_EVERY);
  }
}

async function answer(request: Request): Promise<Reply> {
  if (request === 'close') {
    closing = true;
    await (await connection)?.client.end();
    return { rows: [], session };
  }
  const current = await connected();
  if ((request.session ?? session) !== session) throw new Error('the connection was lost');
  return { rows: await current.run(request.statements), session };
}

function failureOf(error: unknown): Failure {
  // With several addresses to try, Node throws one error that holds each one's.
  const message = messageOf(error instanceof AggregateError ? error.errors[0] : error);
  const isCoded = error instanceof pg.DatabaseError || error instanceof QueryFailure;
  return { message, code: isCoded ? error.code : undefined };
}

parentPort!.on('message', (request: Request) => {
  void answer(request)
    .catch((error: unknown) => ({ failure: failureOf(error) }))
    .then((reply) => parentPort!.postMessage(reply));
});
