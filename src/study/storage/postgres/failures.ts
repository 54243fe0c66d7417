import { InputError } from '../../../input/errors.js';
import { hidePasswords } from '../passwords.js';
import { StorageError } from '../storage.js';

export interface Failure {
  message: string;
  /** The server's SQLSTATE. There is none when the connection itself failed. */
  code?: string;
}

export class QueryFailure extends Error implements Failure {
  constructor(
    message: string,
    readonly code?: string,
  ) {
    super(message);
  }
}

export const TOO_MANY_CONNECTIONS = '53300';
export const IN_USE = '55006';

interface Cause {
  /** Matches the SQLSTATE, a space and the message. A pooler gives all its errors one SQLSTATE. */
  sign: RegExp;
  /** Whether it may pass by itself. If not, it is the user's mistake, and is not tried again. */
  passes?: true;
  remedy: string;
}

const CAUSES: Cause[] = [
  {
    sign: /^ .*certificate/i,
    remedy:
      "Name the server's certificate, or its authority's, by ending the URL in " +
      '?sslmode=verify-full&sslrootcert=FILE. With ?sslmode=no-verify it goes unchecked.',
  },
  { sign: /^ ENOENT.*open/, remedy: 'Check the files that the URL names.' },
  { sign: /^ .*not support SSL/, remedy: 'Take sslmode out of the URL, or turn TLS on there.' },
  {
    sign: /^(28000|08P01) .*(no encryption|SSL (off|required))/,
    remedy: 'End the URL in ?sslmode=verify-full, and check that the server admits this machine.',
  },
  {
    sign: /^(28|3D| SASL|08P01 .*(authentication failed|no such (user|database)|does not exist))/i,
    remedy: 'Check the user, the password and the database in the URL.',
  },
  {
    sign: /^08P01 .*statement pooling/,
    remedy: "Use the pooler's session or transaction mode, or connect to the server directly.",
  },
  {
    sign: /^42501 .*stosoo_/,
    remedy:
      'Have its owner run: GRANT SELECT, INSERT, UPDATE, DELETE ON stosoo_log, stosoo_format TO USER',
  },
  {
    sign: /^42501 .*database/,
    remedy: 'Have its owner run: GRANT CONNECT ON DATABASE NAME TO USER',
  },
  {
    sign: /^(42501|3F)/,
    remedy:
      'The first run makes two tables, so use a database that this user owns, or have its owner ' +
      'run: GRANT USAGE, CREATE ON SCHEMA public TO USER',
  },
  {
    sign: /^22P05/,
    remedy:
      'Give the study a name in ASCII, or use a database made by: ' +
      'createdb --encoding UTF8 --template template0',
  },
  {
    sign: /^(53300|(08P01|XX000) .*(no more connections|query_wait_timeout|max ?client))/i,
    passes: true,
    remedy:
      'No connection is free, and each process keeps one for as long as it runs. Run fewer ' +
      'processes, with more workers in each, or raise the limit of the server or its pool.',
  },
  {
    sign: /^55006/,
    passes: true,
    remedy: 'Let that run or dashboard finish, or end it, then run again.',
  },
  {
    sign: /^25006/,
    passes: true,
    remedy: 'Connect to the primary server, as a user who may write.',
  },
];

/** No answer, lost connections, conflicts, time-outs and restarts. */
const PASSING = /^( |08|40|57|25P0[34]|55P03)/;

const textOf = ({ code = '', message }: Failure) => `${code} ${message}`;

const causeOf = (failure: Failure) => CAUSES.find(({ sign }) => sign.test(textOf(failure)));

export function mayPass(failure: Failure): boolean {
  const cause = causeOf(failure);
  return cause ? cause.passes === true : PASSING.test(textOf(failure));
}

export function explain(label: string, failure: Failure, hasAnswered: boolean): Error {
  const what = `${label} cannot be used: ${hidePasswords(failure.message)}.`;
  const cause = causeOf(failure);
  if (cause && !cause.passes) return new InputError(`${what} ${cause.remedy}`);
  return new StorageError(
    hasAnswered
      ? `${what} Earlier results are safe. ${cause?.remedy ?? 'Run again to resume once the server is back.'}`
      : `${what} ${cause?.remedy ?? 'Check the URL, and that the server is running.'}`,
  );
}
