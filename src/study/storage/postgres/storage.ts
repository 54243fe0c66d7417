import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../../input/errors.js';
import { openMemory } from '../memory.js';
import { PostgresLink } from './link.js';
import type { Statement } from './thread.js';
import { checkFormat, entriesOf, FORMAT, newHolder, type Storage } from '../storage.js';

/** How long a holder may take to reconnect before it counts as dead, in ms. */
const GRACE = 2000;
const GRACE_AFTER_RESTART = 10_000;

const SCHEMA = `
  CREATE TABLE stosoo_format AS SELECT ${FORMAT} AS version;
  CREATE TABLE stosoo_log (
    study text NOT NULL,
    position integer NOT NULL,
    entry text NOT NULL,
    PRIMARY KEY (study, position)
  )`;

const TABLES = `SELECT relname FROM pg_class
  WHERE relname IN ('stosoo_format', 'stosoo_log') AND pg_table_is_visible(oid)`;

const READ = `SELECT position, entry FROM stosoo_log
  WHERE study = $1 AND position >= $2 ORDER BY position`;

const NOW = 'SELECT floor(extract(epoch FROM clock_timestamp()) * 1000)::float8 AS now';

const PRESENT = `SELECT
  extract(epoch FROM now() - pg_postmaster_start_time())::float8 * 1000 AS uptime,
  array(SELECT lpad(to_hex(classid::bigint), 8, '0') || lpad(to_hex(objid::bigint), 8, '0')
    FROM pg_locks WHERE locktype = 'advisory') AS holders`;

/** Starts a transaction that has a study to itself, and sees all that was committed before. */
const begin = (name: string): Statement[] => [
  ['BEGIN ISOLATION LEVEL READ COMMITTED'],
  [`SELECT pg_advisory_xact_lock(hashtext('stosoo'), hashtext($1))`, name],
];

/** Opens the logs in a PostgreSQL database, which many machines can share. */
export async function openPostgres(url: string, label: string, create: boolean): Promise<Storage> {
  const holder = newHolder();
  const link = new PostgresLink(url, label, holder);
  let ready = false;
  try {
    ready = await link.patiently(() => prepare(link, create));
  } finally {
    if (!ready) await link.close();
  }
  if (!ready) return { ...openMemory(), label };

  const query = async (...statements: Statement[]) =>
    (await link.patiently(() => link.query(statements))).rows[0];
  const entries = (rows: unknown[], from: number) =>
    entriesOf(label, rows as { position: number; entry: string }[], from);

  return {
    label,
    holder,
    read: async (name, from) => entries(await query([READ, name, from]), from),
    append: (name, from, decide) =>
      link.patiently(async () => {
        const { rows, session } = await link.query([...begin(name), [READ, name, from], [NOW]]);
        const [unseen, [{ now }]] = rows.slice(-2);
        let entry;
        try {
          entry = decide(entries(unseen, from), now as number);
        } finally {
          if (entry === undefined) await link.query([['ROLLBACK']], session).catch(() => {});
        }
        if (entry === undefined) return;
        const insert = 'INSERT INTO stosoo_log VALUES ($1, $2, $3)';
        await link.query([[insert, name, from + unseen.length, entry], ['COMMIT']], session);
      }),
    list: async () =>
      (await query(['SELECT study FROM stosoo_log WHERE position = 0']))
        .map(({ study }) => study as string)
        .sort(),
    async delete(name) {
      await query(...begin(name), ['DELETE FROM stosoo_log WHERE study = $1', name], ['COMMIT']);
    },
    // The connection's own lock already shows it.
    hold: () => Promise.resolve(),
    gone: (holders) => link.patiently(() => stayingAway(link, holders)),
    close: () => link.close(),
  };
}

/** Checks the tables, or makes them if it may. Resolves to whether they exist. */
async function prepare(link: PostgresLink, create: boolean): Promise<boolean> {
  const { rows, session } = await link.query([...begin(''), [TABLES]]);
  const found = rows.at(-1)!.length;
  if (found === 0) {
    await link.query(create ? [[SCHEMA], ['COMMIT']] : [['ROLLBACK']], session);
    return create;
  }
  if (!rows.at(-1)!.some(({ relname }) => relname === 'stosoo_format')) {
    throw new InputError(
      `${link.label} has a table stosoo_log that is not ours. It was left untouched. ` +
        'Use another database.',
    );
  }
  const format = await link.query([['SELECT * FROM stosoo_format'], ['ROLLBACK']], session);
  checkFormat(link.label, Number(format.rows[0][0]?.version));
  return true;
}

/** The holders that are not connected, and do not come back within the time a live one needs. */
async function stayingAway(link: PostgresLink, holders: string[]): Promise<string[]> {
  const start = performance.now();
  for (let away = holders; ; await sleep(100)) {
    const [[present]] = (await link.query([[PRESENT]])).rows;
    away = away.filter((holder) => !(present.holders as string[]).includes(holder));
    const waited =
      performance.now() - start > GRACE && Number(present.uptime) > GRACE_AFTER_RESTART;
    if (away.length === 0 || waited) return away;
  }
}
