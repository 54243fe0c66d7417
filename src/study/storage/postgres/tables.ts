import { InputError } from '../../../input/errors.js';
import { checkFormat, FORMAT } from '../storage.js';
import { IN_USE, QueryFailure } from './failures.js';
import type { PostgresLink } from './link.js';
import { BEGIN, FORMAT_LOCK, type Statement } from './sql.js';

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

/** The sessions that show a holder as alive, and not the format that they read. */
const OLDER_SESSIONS = `SELECT pid FROM pg_locks JOIN pg_stat_activity USING (pid)
  WHERE locktype = 'advisory' AND datname = current_database() AND application_name = 'stosoo'
  GROUP BY pid HAVING bool_or(objsubid = 1) AND NOT bool_or(classid = ${FORMAT_LOCK}::oid)`;

/** Gives a transaction a study to itself. No study is named '', which stands for the tables. */
export const lock = (name: string): Statement => [
  `SELECT pg_advisory_xact_lock(hashtext('stosoo'), hashtext($1))`,
  name,
];

/** Checks the tables, or makes them if it may. Resolves to their format, if they exist. */
export async function prepare(link: PostgresLink, create: boolean): Promise<number | undefined> {
  const { rows, session } = await link.query([[BEGIN], lock(''), [TABLES]]);
  const found = rows.at(-1)!;
  if (found.length === 0) {
    await link.query(create ? [[SCHEMA], ['COMMIT']] : [['ROLLBACK']], session);
    return create ? FORMAT : undefined;
  }
  if (!found.some(({ relname }) => relname === 'stosoo_format')) {
    throw new InputError(
      `${link.label} has a table stosoo_log that is not ours. It was left untouched. ` +
        'Use another database.',
    );
  }
  const format = await link.query([['SELECT * FROM stosoo_format'], ['ROLLBACK']], session);
  return checkFormat(link.label, Number(format.rows[0][0]?.version));
}

/**
 * Raises the format within a session's transaction. An earlier version looks at the format only
 * when it connects, so none may be connected: it would misread the events that it does not know.
 */
export async function upgrade(link: PostgresLink, session: number): Promise<void> {
  const { rows } = await link.query([lock(''), [OLDER_SESSIONS]], session);
  if (rows[1].length > 0) {
    await link.query([['ROLLBACK']], session);
    throw new QueryFailure('an earlier version of stosoo is connected to it', IN_USE);
  }
  const raise = `UPDATE stosoo_format SET version = ${FORMAT} WHERE version < ${FORMAT}`;
  await link.query([[raise]], session);
}
