import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import Database from 'libsql';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../src/input/errors.js';
import { openSqlite } from '../../../src/study/storage/sqlite/storage.js';
import { fileUri } from '../../../src/study/storage/sqlite/uri.js';
import { node } from '../../../src/platform/node.js';
import { viewStudy } from '../../../src/study/stored.js';
import { newFile, open, start, work } from '../scripts.js';
import { sharingContract } from '../sharing.js';
import { storageContract } from './contract.js';

storageContract(() => {
  const file = newFile();
  return () => openSqlite(file, true);
});

sharingContract(newFile, { processes: 4 });

test('a trial that kills three processes fails, and a late tell changes nothing', async () => {
  const storage = newFile();
  const body = `say(await (await openStudy(options)).ask()); block();`;
  for (let i = 0; i < 3; i++) {
    const run = start(body, { storage });
    expect((await run.hasSaid(1))[0].id).toBe(1);
    await run.kill();
  }
  const study = await open({ storage });
  expect((await study.ask()).id).toBe(2);
  await study.tell(1, 0.5);
  expect((await study.trials())[0]).toMatchObject({ reason: 'its process died 3 times' });
  await study.close();
  expect(fs.readdirSync(dirname(storage))).toEqual(['stosoo.db']);
});

test('a holder is seen alive through a link to the file', async () => {
  const storage = newFile("new folder/it's 100% #1?.db");
  await (await open({ storage })).ask();
  const link = newFile('link.db');
  fs.symlinkSync(storage, link);
  expect((await (await open({ storage: link })).ask()).id).toBe(2);
});

test('a tell to a deleted file is an error that shows the whole result', async () => {
  const storage = newFile();
  const study = await open({ storage });
  const trial = await study.ask();
  fs.rmSync(storage);
  const result = { score: 0.375, accuracy: 1 / 3, precision: 1 / 7, recall: 1 / 9, bytes: 4096 };
  await expect(study.tell(trial, result)).rejects.toThrow(/was deleted.*0\.375.*bytes\W+4096/);
});

test.each([
  ['win32', 'C:\\runs\\a b#1.db', 'file:///C:/runs/a b%231.db?mode=ro'],
  ['win32', '\\\\localhost\\c$\\a.db', 'file:////localhost/c$/a.db?mode=ro'],
  ['linux', '/runs/a\\b?.db', 'file:///runs/a\\b%3f.db?mode=ro'],
])('on %s, SQLite is given %s as a URI with no host', (platform, path, uri) => {
  expect(fileUri(path, 'mode=ro', platform)).toBe(uri);
});

test.skipIf(process.platform === 'win32')('libsql accepts the URI of a UNC path', () => {
  // Here, a path that starts with two slashes is a local one.
  const file = newFile();
  new Database(fileUri(`/${file}`.replaceAll('/', '\\'), 'mode=rwc', 'win32')).close();
  expect(fs.existsSync(file)).toBe(true);
});

test('a missing libsql binary is explained, and a study in memory needs none', async () => {
  const run = start(`
    Object.defineProperty(process, 'arch', { value: process.arch === 'x64' ? 'arm64' : 'x64' });
    say(await openStudy({ ...options, storage: 'a.db' }).catch(String));
    say((await (await openStudy(options)).ask()).id);`);
  expect(await run.finished()).toEqual([
    expect.stringMatching(/^InputError: .*libsql's binary for .*Cannot find module.*postgres:/),
    1,
  ]);
});

describe('a file is refused and left untouched when it', () => {
  let sound;
  async function ours(change) {
    const storage = newFile();
    if (!sound) {
      const study = await open({ storage, budget: 60 });
      await work(study);
      await study.close();
    }
    fs.writeFileSync(storage, (sound ??= fs.readFileSync(storage)));
    change(storage);
    return storage;
  }
  const edit = (change) => ours((file) => fs.writeFileSync(file, change(fs.readFileSync(file))));
  function execute(file, sql) {
    const db = new Database(file);
    db.exec(sql);
    db.close();
    return file;
  }
  const overwrite = (text, bytes) => (file) => {
    for (let at; (at = file.indexOf(text)) >= 0;) file.set(bytes, at);
    return file;
  };
  const another = 'PRAGMA journal_mode = WAL; CREATE TABLE log (a); INSERT INTO log VALUES (1)';

  test.each([
    ['is text', () => edit(() => 'x,y\n1,2\n'), /not a stosoo storage/],
    ['is one byte', () => edit(() => '\n'), /not a stosoo storage/],
    ["is another program's", () => execute(newFile(), another), /not a stosoo storage/],
    ['is newer', () => ours((file) => execute(file, 'PRAGMA user_version = 3')), /newer version/],
    ['is cut short', () => edit((bytes) => bytes.subarray(0, 10_000)), /damaged/],
    ['has a wiped page', () => edit((bytes) => bytes.fill(0, 8192, 12_288)), /damaged/],
    [
      'has a changed digit',
      () => edit(overwrite('"result":0', Buffer.from('"result":7'))),
      /damaged/,
    ],
    ['holds bytes that are no text', () => edit(overwrite('"result"', [0xff, 0xfe])), /damaged/],
    [
      'lacks an entry',
      () => ours((file) => execute(file, 'DELETE FROM log WHERE position = 9')),
      /damaged/,
    ],
  ])('%s', async (_, make, message) => {
    const storage = await make();
    const folder = dirname(storage);
    const contents = () =>
      fs.readdirSync(folder).map((f) => [f, fs.readFileSync(join(folder, f), 'hex')]);
    const before = contents();
    for (const opening of [() => open({ storage }), () => viewStudy(node, storage)]) {
      const error = await opening().catch((thrown) => thrown);
      expect(error).toBeInstanceOf(InputError);
      expect(error.message).toMatch(message);
    }
    expect(contents()).toEqual(before);
  });

  test('is a folder', async () => {
    await expect(open({ storage: dirname(newFile()) })).rejects.toThrow(/must be a file/);
  });
});
