import { setTimeout as sleep } from 'node:timers/promises';
import { openMemory } from '../memory.js';
import { entriesOf, FORMAT, newHolder, type Storage } from '../storage.js';
import { PostgresLink } from './link.js';
import { BEGIN, type Statement } from './sql.js';
import { lock, prepare, upgrade } from './tables.js';

/** How long a holder may take to reconnect before it counts as dead, in ms. */
const GRACE = 2000;
const GRACE_AFTER_RESTART = 10_000;

const READ = `SELECT position, entry FROM stosoo_log
  WHERE study = $1 AND position >= $2 ORDER BY position`;

const NOW = 'SELECT floor(extract(epoch FROM clock_timestamp()) * 1000)::float8 AS now';

const PRESENT = `SELECT
  extract(epoch FROM clock_timestamp() - pg_postmaster_start_time())::float8 * 1000 AS uptime,
  array(SELECT lpad(to_hex(classid::bigint), 8, '0') || lpad(to_hex(objid::bigint), 8, '0')
    FROM pg_locks WHERE locktype = 'advisory') AS holders`;

/** These take whatever bytes they are given. */
const IS_UNICODE = `SELECT getdatabaseencoding() IN ('UTF8', 'SQL_ASCII') AS yes`;

/** Opens the logs in a PostgreSQL database, which many machines can share. */
export async function openPostgres(url: string, label: string, create: boolean): Promise<Storage> {
  const holder = newHolder();
  const link = new PostgresLink(url, label, holder);
  const query = async (...statements: Statement[]) =>
    (await link.patiently(() => link.query(statements))).rows[0];
  let format: number | undefined;
  let isUnicode: boolean;
  try {
    isUnicode = (await query([IS_UNICODE]))[0].yes === true;
    format = await link.patiently(() => prepare(link, create));
  } finally {
    if (!format) await link.close();
  }
  if (!format) return { ...openMemory(), label };

  const entries = (rows: unknown[], from: number) =>
    entriesOf(label, rows as { position: number; entry: string }[], from).map((entry) =>
      isUnicode ? entry : fromAscii(entry),
    );

  return {
    label,
    holder,
    read: async (name, from) => entries(await query([READ, name, from]), from),
    append: (name, from, decide) =>
      link.patiently(async () => {
        const { rows, session } = await link.query([
          [BEGIN],
          lock(name),
          [READ, name, from],
          [NOW],
        ]);
        const [unseen, [{ now }]] = rows.slice(-2);
        let entry;
        try {
          entry = decide(entries(unseen, from), now as number);
        } finally {
          if (entry === undefined) await link.query([['ROLLBACK']], session).catch(() => {});
        }
        if (entry === undefined) return;
        if (format! < FORMAT) await upgrade(link, session);
        const row = [name, from + unseen.length, isUnicode ? entry : toAscii(entry)];
        await link.query(
          [['INSERT INTO stosoo_log VALUES ($1, $2, $3)', ...row], ['COMMIT']],
          session,
        );
        format = FORMAT;
      }),
    list: async () =>
      (await query(['SELECT study FROM stosoo_log WHERE position = 0']))
        .map(({ study }) => study as string)
        .sort(),
    async delete(name) {
      await query(
        [BEGIN],
        lock(name),
        ['DELETE FROM stosoo_log WHERE study = $1', name],
        ['COMMIT'],
      );
    },
    // The connection's own lock already shows it.
    hold: () => Promise.resolve(),
    gone: (holders) => link.patiently(() => stayingAway(link, holders)),
    close: () => link.close(),
  };
}

/** The same JSON, for a database whose encoding lacks most characters, such as LATIN1. */
function toAscii(json: string): string {
  const hex = (unit: string) => unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
  return json.replace(/[\x80-\uffff]/g, (unit) => `\\u${hex(unit)}`);
}

/** Undoes `toAscii` exactly. The escapes of `JSON.stringify` are of ASCII, or in lower case. */
function fromAscii(json: string): string {
  return json.replace(/\\\\|\\u(?!00[0-7])([\dA-F]{4})/g, (whole, hex?: string) =>
    hex ? String.fromCharCode(parseInt(hex, 16)) : whole,
  );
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
