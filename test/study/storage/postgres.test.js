import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';
import pg from 'pg';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { openStorage } from '../../../src/study/storage/node.js';
import { tune } from '../../../src/index.js';
import { node } from '../../../src/platform/node.js';
import { listStudies } from '../../../src/study/stored.js';
import { STORED } from '../fixtures/format-1.js';
import { freePort, PASSWORD, sql, startPostgres } from '../postgres-server.ts';
import { open, OPTIONS, start, until } from '../scripts.js';
import { sharingContract } from '../sharing.js';
import { storageContract } from './contract.js';
import { copyOfFixture, trialsOfFixture } from './stored.js';

let server;
beforeAll(async () => (server = await startPostgres(['fsync = off'])));
afterAll(() => server.remove());

storageContract(async () => {
  const url = await server.database();
  return () => openStorage(url, { create: true });
});

sharingContract(() => server.database(), { processes: 4 });

test('a crash of the server is ridden out, and takes no trial from a blocked process', async () => {
  const storage = await server.database();
  const holder = start(
    `const study = await openStudy(options);
     const trial = await study.ask();
     say(trial);
     block(() => fs.existsSync('go'));
     await study.tell(trial, 7);`,
    { storage },
  );
  await holder.hasSaid(1);
  const ran = [];
  let restart;
  async function objective({ x }, { id }) {
    ran.push(id);
    if (id === 4) restart = (await server.crash(), server.start());
    return x;
  }
  await tune({ ...OPTIONS, storage, objective });
  await restart;
  expect(ran).toEqual([2, 3, 4, 5, 6, 7, 8, 9, 10]);

  holder.write('go', '');
  await holder.finished();
  const study = await open({ storage });
  expect(await study.status()).toMatchObject({ complete: 10 });
  expect((await study.trials())[0].score).toBe(7);
});

/** Passes connections on to the server. After `cutNext(when)`, one breaks at its next COMMIT. */
async function faultyNetwork(url) {
  let cut;
  const proxy = createServer((client) => {
    const upstream = connect(server.port, '127.0.0.1');
    for (const socket of [client, upstream]) {
      socket.setNoDelay().on('error', () => {});
      socket.on('close', () => [client, upstream].forEach((end) => end.destroy()));
    }
    upstream.pipe(client);
    client.on('data', (data) => {
      const when = data.includes('COMMIT\0') && cut;
      if (when) cut = undefined;
      if (when === 'before') return client.destroy();
      if (when === 'after')
        upstream
          .unpipe(client)
          .resume()
          .once('data', () => client.destroy());
      upstream.write(data);
    });
  }).listen(0, '127.0.0.1');
  await once(proxy, 'listening');
  onTestFinished(() => void proxy.close());
  return {
    url: url.replace(`:${server.port}`, `:${proxy.address().port}`),
    cutNext: (when) => (cut = when),
    hasCut: () => cut === undefined,
  };
}

test.each(['before', 'after'])(
  'a connection lost just %s a commit applies it once',
  async (when) => {
    const storage = await server.database();
    const network = await faultyNetwork(storage);
    const study = await open({ storage: network.url });
    const verbs = [
      () => study.add({ x: 0.5 }, 1),
      () => study.queue({ x: 0.25 }),
      async () => expect(await study.ask()).toMatchObject({ id: 2, params: { x: 0.25 } }),
      () => study.report(2, 1, 3),
      () => study.tell(2, 2),
    ];
    for (const verb of verbs) {
      network.cutNext(when);
      await verb();
      expect(network.hasCut()).toBe(true);
    }
    const trials = await (await open({ storage })).trials();
    expect(trials).toMatchObject([{ score: 1 }, { score: 2, curve: [{ step: 1, score: 3 }] }]);
    expect(await study.trials()).toEqual(trials);
    expect((await study.ask()).params.x).not.toBe(0.25);
  },
);

test("a lock that is held past the server's lock time-out is waited for", async () => {
  const storage = await server.database();
  const study = await open({ storage });
  const holding = sql(
    storage,
    `SELECT pg_advisory_lock(hashtext('stosoo'), hashtext('default')), pg_sleep(5.5)`,
  );
  const locks = `SELECT 1 FROM pg_locks WHERE locktype = 'advisory' AND mode = 'ExclusiveLock'`;
  await Promise.race([holding, until(async () => (await sql(storage, locks)).length > 0)]);
  expect((await study.ask()).id).toBe(1);
  await holding;
});

test('the password reaches neither errors nor the log', async () => {
  const storage = await server.database();
  const mistakes = [
    [storage.replace(PASSWORD, `${PASSWORD}x`), /password authentication failed/],
    [`${storage}x`, /does not exist/],
    [storage.replace(`:${server.port}`, `:${await freePort()}`), /ECONNREFUSED.*server is running/],
  ];
  for (const [wrong, message] of mistakes) {
    const error = await open({ storage: wrong }).catch((thrown) => thrown);
    expect(error.message).toMatch(message);
    expect(inspect(error, { depth: 9 })).not.toContain(PASSWORD);
  }
  const study = await open({ storage });
  await study.fail(await study.ask(), new Error(`cannot reach ${storage}\0`));
  expect(JSON.stringify(await sql(storage, 'SELECT * FROM stosoo_log'))).not.toContain(PASSWORD);
  expect(inspect(study, { depth: 9, showHidden: true })).not.toContain(PASSWORD);
});

test('a user without a privilege is told which one to ask for', async () => {
  const storage = await server.database();
  await sql(storage, `CREATE ROLE guest LOGIN PASSWORD '${PASSWORD}'`);
  const asGuest = () => open({ storage: storage.replace('tuner:', 'guest:') });
  const grant = async (rule) => {
    const { message } = await asGuest().catch((thrown) => thrown);
    expect(message).toMatch(rule);
    await sql(storage, message.match(/GRANT .*/)[0].replace(/USER$/, 'guest'));
  };
  await grant(/permission denied for schema public.*CREATE ON SCHEMA/);
  await open({ storage });
  await grant(/permission denied for table.*ON stosoo_log/);
  expect((await (await asGuest()).ask()).id).toBe(1);
});

test('a LATIN1 database keeps any text, and says what to do about a name that it cannot', async () => {
  const storage = await server.database("ENCODING 'LATIN1' TEMPLATE template0");
  const reason = 'λ ü 🐧 \\u03BB \\\\λ \x01 \x7f \ud800';
  const study = await open({ storage, name: 'zürich' });
  await study.fail(await study.ask(), reason);
  await study.tell(await study.ask(), 1);
  const other = await open({ storage, name: 'zürich' });
  expect(await other.trials()).toMatchObject([{ reason }, { score: 1 }]);
  await expect(open({ storage, name: 'λ' })).rejects.toThrow(/LATIN1.*ASCII.*--encoding UTF8/);
});

test('format 1 is kept until an entry is added, and while an earlier version is connected', async () => {
  const storage = await server.database();
  const fixture = await openStorage(copyOfFixture(1), { create: false });
  const entries = await fixture.read('guided', 0).finally(() => fixture.close());
  // The tables, the session's name and its lock are the first release's.
  const earlier = new pg.Client({ connectionString: storage, application_name: 'stosoo' });
  await earlier.connect();
  await earlier.query(`SELECT pg_advisory_lock_shared(1234);
    CREATE TABLE stosoo_format AS SELECT 1 AS version;
    CREATE TABLE stosoo_log (study text NOT NULL, position integer NOT NULL, entry text NOT NULL,
      PRIMARY KEY (study, position))`);
  await earlier.query(
    `INSERT INTO stosoo_log SELECT 'guided', n - 1, entry
      FROM unnest($1::text[]) WITH ORDINALITY AS rows (entry, n)`,
    [entries],
  );
  const format = async () => (await sql(storage, 'SELECT * FROM stosoo_format'))[0].version;
  const reopen = () => open({ ...STORED.guided.options, storage, name: 'guided', budget: 21 });
  const [study, bystander] = [await reopen(), await reopen()];
  const before = trialsOfFixture(1).guided;
  expect(await study.trials()).toEqual(before);

  const adding = study.add(before[0].params, 5);
  await sleep(300);
  expect(await format()).toBe(1);
  await earlier.end();
  await adding;
  expect(await format()).toBe(2);
  await bystander.add(before[0].params, 6);
  expect(await study.trials()).toMatchObject([...before, { score: 5 }, { score: 6 }]);
});

test('looking makes no tables, and tables that are newer or not ours are refused', async () => {
  const storage = await server.database();
  expect(await listStudies(node, storage)).toEqual([]);
  await sql(storage, 'CREATE TABLE stosoo_log (a int)');
  await expect(open({ storage })).rejects.toThrow(/not ours/);
  await sql(storage, 'CREATE TABLE stosoo_format AS SELECT 3 AS version');
  await expect(open({ storage })).rejects.toThrow(/newer version/);
});
