// What others may do to a SQLite file, and to its folder, while a study is running in it.
import * as fs from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import Database from 'libsql';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openStudy } from '../../../src/index.js';
import { newFile, open, start, work } from '../scripts.js';
import { copyOfFixture } from './stored.js';

vi.mock('../../../src/study/storage/storage.js', async (original) => ({
  ...(await original()),
  PATIENCE: 0.1,
}));

const scores = async (study) => (await study.trials()).map(({ score }) => score);

/** Makes a script do without the addon's locks, as on a platform that it has no binary for. */
const WITHOUT_ADDON = `
  await import('${pathToFileURL(createRequire(import.meta.url).resolve('libsql'))}');
  Object.defineProperty(process, 'arch', { value: 'mips' });`;

test('a script that copies its own folder keeps its results and its trial', async () => {
  const storage = newFile();
  const run = start(
    `const study = await openStudy(options);
     await study.tell(await study.ask(), 1);
     const trial = await study.ask();
     fs.cpSync(${JSON.stringify(dirname(storage))}, 'snapshot', { recursive: true });
     fs.copyFileSync(options.storage, 'alone.db');
     say('copied');
     block(() => fs.existsSync('go'));
     await study.tell(trial, 2);
     process.kill(process.pid, 'SIGKILL');`,
    { storage },
  );
  await run.hasSaid(1);
  const other = await open({ storage });
  expect((await other.ask()).id).toBe(3);
  await other.tell(3, 3);
  await other.close();
  run.write('go', '');
  await run.done;
  expect(await scores(await open({ storage }))).toEqual([1, 2, 3]);

  for (const copy of ['snapshot/stosoo.db', 'alone.db']) {
    const restored = await open({ storage: run.path(copy) });
    expect(await scores(restored)).toEqual([1, undefined]);
    expect((await restored.ask()).id).toBe(2);
  }
});

test('processes that read their folder in mid-transaction spend exactly the budget', async () => {
  const storage = newFile();
  const upload = `
    const fs = require('node:fs'), folder = ${JSON.stringify(dirname(storage))};
    const pause = new Int32Array(new SharedArrayBuffer(4));
    for (;; Atomics.wait(pause, 0, 0, 0.3))
      for (const file of fs.readdirSync(folder))
        try { fs.closeSync(fs.openSync(folder + '/' + file)) } catch {}`;
  const begin = `const study = await openStudy(options); say(0); await process.stdin.toArray();`;
  const loop = `for (let trial; (trial = await study.ask()); await sleep(1)) {
    say(trial.id);
    await study.tell(trial, trial.id);
  }`;
  const reading = `const { Worker } = await import('node:worker_threads');
    new Worker(${JSON.stringify(upload)}, { eval: true }).unref();`;
  const all = [reading, reading, WITHOUT_ADDON].map((first) =>
    start(first + begin + loop, { storage, budget: 150 }),
  );
  await Promise.all(all.map((one) => one.hasSaid(1)));
  for (const { child } of all) child.stdin.end();
  const asked = (await Promise.all(all.map((one) => one.finished()))).flatMap((s) => s.slice(1));
  const ids = Array.from({ length: 150 }, (_, i) => i + 1);
  expect(asked.sort((a, b) => a - b)).toEqual(ids);
  expect(await scores(await open({ storage, budget: 150 }))).toEqual(ids);
});

function otherProgram(storage, sql) {
  const db = new Database(storage);
  onTestFinished(() => void (db.open && db.close()));
  db.exec(sql);
  return db;
}

test("a result outwaits another program's open query, but not its open write", async () => {
  const storage = newFile();
  const study = await open({ storage });
  const [first, second] = [await study.ask(), await study.ask()];
  const db = otherProgram(storage, 'BEGIN; PRAGMA schema_version');
  const telling = study.tell(first, 1).then(() => 'told');
  expect(await Promise.race([telling, sleep(400, 'waiting')])).toBe('waiting');
  db.exec('COMMIT');
  await telling;

  db.exec('BEGIN EXCLUSIVE');
  await expect(study.tell(second, 0.25)).rejects.toThrow(/kept locked.*another program.*0\.25/);
  db.exec('ROLLBACK');
  expect(await scores(study)).toEqual([1, undefined]);
});

test('a file of format 1 can be read, but not upgraded, while an earlier version has it open', async () => {
  const storage = copyOfFixture(1);
  const earlier = otherProgram(storage, "DELETE FROM log WHERE study = 'grid'");
  await expect(open({ storage })).rejects.toThrow(/earlier version of stosoo.*End that one/);
  await expect(openStudy({ storage, name: 'grid' })).rejects.toThrow(/has no study 'grid'/);
  earlier.close();
  expect((await (await open({ storage })).ask()).id).toBe(1);
});

/** As format 1 is left by a killed process, with its last change only in the write-ahead log. */
function killed(suffixes) {
  const [live, storage] = [copyOfFixture(1), newFile()];
  otherProgram(live, "DELETE FROM log WHERE study <> 'guided'");
  for (const suffix of ['', ...suffixes]) fs.copyFileSync(live + suffix, storage + suffix);
  return storage;
}

async function finished() {
  const storage = newFile();
  const study = await open({ storage, name: 'guided' });
  await work(study);
  await study.close();
  return storage;
}

test('looking leaves nothing behind, with or without write access, in any state of a file', async () => {
  const files = [await finished(), copyOfFixture(1), killed(['-wal', '-shm']), killed(['-wal'])];
  const folders = files.map(dirname);
  // The log's index holds no data, and any reader may build it again.
  const contents = () =>
    folders.map((folder) =>
      fs
        .readdirSync(folder)
        .map((name) => [name, name.endsWith('-shm') || fs.readFileSync(join(folder, name), 'hex')]),
    );
  const before = contents();
  const look = `for (const storage of ${JSON.stringify(files)}) {
    const study = await openStudy({ storage }).catch(() => openStudy({ storage, name: 'grid' }));
    say([study.name, (await study.trials()).length]);
    await study.close();
  }`;
  // Root may write to anything.
  const run = start(`${look}
    for (const folder of ${JSON.stringify(folders)}) {
      for (const name of fs.readdirSync(folder)) fs.chmodSync(folder + '/' + name, 0o444);
      fs.chmodSync(folder, 0o777);
    }
    if (process.getuid?.() === 0) process.setuid(65534);
    ${look}
    const study = await openStudy({ storage: ${JSON.stringify(files[0])} });
    say(await study.queue({ x: 0 }).catch(String));`);
  const seen = [
    ['guided', 10],
    ['grid', 20],
    ['guided', 21],
    ['guided', 21],
  ];
  expect(await run.finished()).toEqual([
    ...seen,
    ...seen,
    expect.stringMatching(/must be writable/),
  ]);
  expect(contents()).toEqual(before);
});

test("a killed process's write-ahead log is folded in when format 1 is upgraded", async () => {
  const storage = killed(['-wal', '-shm']);
  await (await open({ storage, name: 'new' })).close();
  expect(fs.readdirSync(dirname(storage))).toEqual(['stosoo.db']);
  await expect(openStudy({ storage })).rejects.toThrow(/2 studies.*guided, new\./);
});
