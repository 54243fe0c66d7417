// A session holds an advisory lock, which the server drops when the process dies: that lock is how
// others know whether this process's trials are alive.
//
// A pooler in transaction mode lends the server's connection to others between transactions, and
// a lock would go with it. So behind a pooler, each transaction is chained to a next one, which
// keeps the connection. The lock and the settings last for one transaction, and so reach nobody else.
import pg from 'pg';
import { FORMAT } from '../storage.js';
import { QueryFailure, TOO_MANY_CONNECTIONS } from './failures.js';
import { BEGIN, FORMAT_LOCK, type Statement } from './sql.js';

/** A process that is suspended in mid-transaction must not hold up the others. */
const IDLE_LIMIT = `idle_in_transaction_session_timeout = '30s'`;

/** In ms. A pooler whose pool is full accepts a login, and leaves the first query unanswered. */
const FIRST_ANSWER = 5000;

function setUp(holder: string, pooled: boolean): string {
  // Shared, since the server may not have noticed yet that the previous session is over.
  const lock = `pg_advisory_${pooled ? 'xact_' : ''}lock_shared`;
  const common = `
    SELECT ${lock}(${FORMAT_LOCK}, ${FORMAT}), ${lock}(x'${holder}'::bigint),
      set_config('lock_timeout', '5s', ${pooled});
    SELECT set_config('synchronous_commit', 'on', ${pooled})
      WHERE current_setting('synchronous_commit') = 'off';`;
  if (pooled) {
    return `${common}
      SET LOCAL idle_in_transaction_session_timeout = 0;
      SELECT set_config('transaction_timeout', '0', true)
        WHERE current_setting('transaction_timeout', true) <> '0'`;
  }
  return `${common}
    SET ${IDLE_LIMIT};
    -- A machine that has vanished is noticed in about a minute. Its kernel answers for a busy one.
    SET tcp_keepalives_idle = 30; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 6;
    SET tcp_user_timeout = '60s'`;
}

/** One connection to the server, which shows `holder` as alive for as long as it lasts. */
export class Session {
  readonly client: pg.Client;
  /** Behind a pooler, what starts each transaction of the chain. */
  #chained?: string;
  #inTransaction = false;

  constructor(url: string) {
    this.client = new pg.Client({
      connectionString: url,
      application_name: 'stosoo',
      keepAlive: true,
      connectionTimeoutMillis: 10_000,
      query_timeout: 20_000,
    });
    // An error also fails the query under way, and ends the connection.
    this.client.on('error', () => {});
  }

  async start(holder: string): Promise<void> {
    try {
      await this.client.connect();
      if (await this.#isPooled()) this.#chained = setUp(holder, true);
      await this.client.query(this.#chained ? `${BEGIN}; ${this.#chained}` : setUp(holder, false));
    } catch (error) {
      void this.client.end();
      throw error;
    }
  }

  /** Resolves to each statement's rows. After an error, no transaction is left open. */
  async run(statements: Statement[]): Promise<Record<string, unknown>[][]> {
    try {
      const rows = [];
      for (const statement of statements) rows.push(await this.#query(statement));
      return rows;
    } catch (error) {
      const end = () => this.client.end();
      await (error instanceof pg.DatabaseError ? this.#query(['ROLLBACK']).catch(end) : end());
      throw error;
    }
  }

  async #query([sql, ...values]: Statement): Promise<Record<string, unknown>[]> {
    const send = async (text: string) =>
      (await this.client.query<Record<string, unknown>>(text, values)).rows;
    if (!this.#chained) return send(sql);
    if (sql === BEGIN || sql === 'COMMIT' || sql === 'ROLLBACK') {
      this.#inTransaction = sql === BEGIN;
      await send(sql === BEGIN ? `SET LOCAL ${IDLE_LIMIT}` : `${sql} AND CHAIN; ${this.#chained}`);
      return [];
    }
    const rows = await send(sql);
    // A transaction that has read would keep its locks on the tables, and hold up their vacuuming.
    if (!this.#inTransaction) await this.#query(['COMMIT']);
    return rows;
  }

  /** A pooler cannot know at login which of the server's processes will answer, so it names none. */
  async #isPooled(): Promise<boolean> {
    const query = { text: 'SELECT pg_backend_pid() AS pid', query_timeout: FIRST_ANSWER };
    const { rows } = await this.client.query<{ pid: number }>(query).catch((error: Error) => {
      if (error.message !== 'Query read timeout') throw error;
      throw new QueryFailure(
        'the login was accepted, but no query is answered',
        TOO_MANY_CONNECTIONS,
      );
    });
    return rows[0].pid !== (this.client as { processID?: number }).processID;
  }
}
