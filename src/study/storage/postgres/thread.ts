// The connection to PostgreSQL lives in this thread, so that it comes back after a restart even
// while a trial blocks the main one. Its session holds an advisory lock, which the server drops
// when the process dies: that lock is how others know whether this one's trials are alive.
import { setTimeout as sleep } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';
import pg from 'pg';
import { messageOf } from '../../../input/errors.js';

export type Statement = [sql: string, ...values: unknown[]];

/** Statements to run in order; with `session`, only on the connection of that number. */
export type Request = { statements: Statement[]; session?: number } | 'close';

export type Reply =
  | { rows: Record<string, unknown>[][]; session: number }
  | { failure: { message: string; code?: string } };

const SETTINGS = `
  -- A machine that has vanished is noticed in about a minute. Its kernel answers for a busy one.
  SET tcp_keepalives_idle = 30; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 6;
  SET tcp_user_timeout = '60s';
  -- A process that is suspended in mid-transaction must not hold up the others.
  SET idle_in_transaction_session_timeout = '30s'; SET lock_timeout = '5s';
  SELECT set_config('synchronous_commit', 'on', false)
    WHERE current_setting('synchronous_commit') = 'off'`;

/** In ms. */
const RECONNECT_EVERY = 250;

const { url, holder } = workerData as { url: string; holder: string };
let connection: Promise<pg.Client> | undefined;
let session = 0;
let closing = false;

async function connect(): Promise<pg.Client> {
  const client = new pg.Client({
    connectionString: url,
    application_name: 'stosoo',
    keepAlive: true,
    connectionTimeoutMillis: 10_000,
    query_timeout: 20_000,
  });
  // An error also fails the query under way, and ends the connection.
  client.on('error', () => {});
  try {
    await client.connect();
    // Shared, since the server may not have noticed yet that the previous session is over.
    await client.query('SELECT pg_advisory_lock_shared($1)', [
      String(BigInt.asIntN(64, BigInt(`0x${holder}`))),
    ]);
    await client.query(SETTINGS);
  } catch (error) {
    void client.end();
    throw error;
  }
  session++;
  client.once('end', () => void reconnect());
  return client;
}

function connected(): Promise<pg.Client> {
  return (connection ??= connect().catch((error: unknown) => {
    connection = undefined;
    throw error;
  }));
}

async function reconnect(): Promise<void> {
  connection = undefined;
  while (!closing && !(await connected().catch(() => false))) await sleep(RECONNECT_EVERY);
}

async function run(statements: Statement[], wanted?: number): Promise<Reply> {
  const client = await connected();
  if (wanted !== undefined && wanted !== session) throw new Error('the connection was lost');
  try {
    const rows = [];
    for (const [sql, ...values] of statements) {
      rows.push((await client.query<Record<string, unknown>>(sql, values)).rows);
    }
    return { rows, session };
  } catch (error) {
    if (error instanceof pg.DatabaseError) await client.query('ROLLBACK').catch(() => client.end());
    else await client.end();
    throw error;
  }
}

async function answer(request: Request): Promise<Reply> {
  try {
    if (request !== 'close') return await run(request.statements, request.session);
    closing = true;
    await (await connection)?.end();
    return { rows: [], session };
  } catch (error) {
    // With several addresses to try, Node throws one error that holds each one's.
    const message = messageOf(error instanceof AggregateError ? error.errors[0] : error);
    return {
      failure: { message, code: error instanceof pg.DatabaseError ? error.code : undefined },
    };
  }
}

parentPort!.on('message', (request: Request) => {
  void answer(request).then((reply) => parentPort!.postMessage(reply));
});
