// PostgreSQL as hosted databases offer it: behind a pooler, with TLS, and with few connections.
import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { openStorage } from '../../../src/study/storage/node.js';
import { PASSWORD, sql, startPooler, startPostgres } from '../postgres-server.ts';
import { open, until, work } from '../scripts.js';
import { sharingContract } from '../sharing.js';
import { storageContract } from './contract.js';

vi.mock('../../../src/study/storage/storage.js', async (original) => ({
  ...(await original()),
  PATIENCE: 4,
}));

let server;
beforeAll(async () => (server = await startPostgres(['fsync = off'])));
afterAll(() => server.remove());

async function pooler(...settings) {
  const started = await startPooler(server.port, settings);
  onTestFinished(() => started.remove());
  return started;
}

describe.each(['transaction', 'session'])('behind a pooler in %s mode', (mode) => {
  // It wipes a server connection whenever one is given back, and soon closes it.
  const settings = ['server_reset_query_always = 1', 'server_idle_timeout = 1'];
  let shared;
  beforeAll(async () => {
    shared = await startPooler(server.port, [`pool_mode = ${mode}`, ...settings]);
  });
  afterAll(() => shared.remove());
  const newStorage = async () => shared.through(await server.database());

  storageContract(async () => {
    const url = await newStorage();
    return () => openStorage(url, { create: true });
  });

  sharingContract(newStorage, { processes: 4 });

  test("a long trial is kept, past the server's own limits, and holds up no vacuum", async () => {
    const direct = await server.database();
    for (const limit of ['idle_in_transaction_session_timeout', 'transaction_timeout']) {
      await sql(direct, `ALTER DATABASE ${direct.split('/').at(-1)} SET ${limit} = '1s'`);
    }
    const storage = shared.through(direct);
    const study = await open({ storage });
    await study.ask();
    await expect(study.tell(9, 1)).rejects.toThrow();
    await study.trials();
    const sessions = `SELECT pid, backend_xmin, backend_xid,
        (SELECT count(*)::int FROM pg_locks l WHERE l.pid = a.pid AND locktype = 'relation') AS tables
      FROM pg_stat_activity a WHERE datname = current_database() AND application_name = 'stosoo'`;
    const before = await sql(direct, sessions);
    expect(before).toMatchObject([{ backend_xmin: null, backend_xid: null, tables: 0 }]);
    await sleep(2000);
    expect(await sql(direct, sessions)).toEqual(before);
    expect((await (await open({ storage })).ask()).id).toBe(2);
  });

  test('a connection that the server ends is made again, and its trial is kept', async () => {
    const direct = await server.database();
    const study = await open({ storage: shared.through(direct) });
    const trial = await study.ask();
    await sql(
      direct,
      `SELECT pg_terminate_backend(pid) FROM pg_stat_activity
        WHERE datname = current_database() AND application_name = 'stosoo'`,
    );
    expect((await (await open({ storage: direct })).ask()).id).toBe(2);
    await study.tell(trial, 1);
    expect(await study.status()).toMatchObject({ complete: 1, running: 1 });
  });
});

test('a pooler in statement mode is refused, with the modes that work', async () => {
  const { through } = await pooler('pool_mode = statement');
  await expect(open({ storage: through(await server.database()) })).rejects.toThrow(
    /session or transaction mode/,
  );
});

test.each([
  ['password', (url) => url.replace(PASSWORD, 'wrong')],
  ['user', (url) => url.replace('tuner:', 'nobody:')],
  ['database', (url) => `${url}x`],
])('a wrong %s behind a pooler is tried once', async (_, spoil) => {
  const { through, log } = await pooler('pool_mode = transaction');
  await expect(open({ storage: spoil(through(await server.database())) })).rejects.toThrow(
    /Check the user, the password and the database/,
  );
  await until(() => log().includes('closing because'));
  expect(log().match(/C-\S+ .* closing because/g)).toHaveLength(1);
});

test.each([
  ['pool', async (url) => (await pooler('default_pool_size = 1')).through(url)],
  ['pooler', async (url) => (await pooler('max_client_conn = 1')).through(url)],
  [
    'server',
    async (url) => {
      await sql(
        url,
        `CREATE ROLE lone LOGIN CONNECTION LIMIT 1 PASSWORD '${PASSWORD}' IN ROLE tuner`,
      );
      return url.replace('tuner:', 'lone:');
    },
  ],
])('a full %s is waited for aloud, and then named', async (_, limit) => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  const storage = await limit(await server.database());
  const first = await open({ storage });
  await expect(open({ storage })).rejects.toThrow(/No connection is free.*fewer processes/);
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/^Waiting for postgres:/)]]);
  const second = open({ storage });
  await work(first);
  await first.close();
  expect(await (await second).status()).toMatchObject({ complete: 10 });
});

test('a self-signed certificate is refused with two ways out, and both work', async () => {
  const storage = await server.database();
  const secure = (query) => open({ storage: `${storage}?sslmode=${query}` });
  await expect(secure('verify-full')).rejects.toThrow(/Take sslmode out/);

  const request = 'req -x509 -newkey rsa:2048 -nodes -keyout server.key -out server.crt';
  const names = '-subj /CN=localhost -addext subjectAltName=DNS:localhost,IP:127.0.0.1';
  const { uid, gid } = fs.statSync(server.data);
  execFileSync('openssl', `${request} ${names}`.split(' '), {
    cwd: server.data,
    uid,
    gid,
    stdio: 'pipe',
  });
  await sql(storage, 'ALTER SYSTEM SET ssl = on');
  await sql(storage, 'SELECT pg_reload_conf()');
  await until(async () => (await sql(storage, 'SHOW ssl'))[0].ssl === 'on');

  await expect(secure('verify-full')).rejects.toThrow(/self-signed.*sslrootcert=FILE.*no-verify/);
  await expect(secure('verify-full&sslrootcert=none.crt')).rejects.toThrow(/files that the URL/);
  const trusting = await secure(`verify-full&sslrootcert=${join(server.data, 'server.crt')}`);
  expect((await trusting.ask()).id).toBe(1);
  expect((await (await secure('no-verify')).ask()).id).toBe(2);
});
