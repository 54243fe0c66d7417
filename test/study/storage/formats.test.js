import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { node } from '../../../src/platform/node.js';
import { openStorage } from '../../../src/study/storage/node.js';
import { listStudies } from '../../../src/study/stored.js';
import { STORED as FIRST } from '../fixtures/format-1.js';
import { STORED as SECOND } from '../fixtures/format-2.js';
import { open, work } from '../scripts.js';
import { copyOfFixture, trialsOfFixture } from './stored.js';

/** SQLite's `user_version`, in the file's header. */
const formatOf = (file) => readFileSync(file).readUInt32BE(60);

async function trialsIn(storage) {
  const studies = await listStudies(node, storage);
  return Object.fromEntries(studies.map(({ name, trials }) => [name, trials()]));
}

describe.each([
  [1, FIRST],
  [2, SECOND],
])('a file of format %i', (format, STORED) => {
  const stored = trialsOfFixture(format);
  const reopen = (storage, name, more) =>
    open({ direction: undefined, budget: 21, ...STORED[name].options, storage, name, ...more });

  test('reads as it was written, and opening its studies does not change it', async () => {
    const storage = copyOfFixture(format);
    const before = readFileSync(storage);
    expect(await trialsIn(storage)).toEqual(stored);
    for (const name of Object.keys(STORED)) await (await reopen(storage, name)).close();
    expect(readFileSync(storage).equals(before)).toBe(true);
    expect(formatOf(storage)).toBe(format);
  });

  test.each(Object.keys(STORED))('lets its %s study go on, and keeps the rest', async (name) => {
    const { result } = STORED[name];
    const storage = copyOfFixture(format);
    const study = await reopen(storage, name, { budget: 24 });
    expect(formatOf(storage)).toBe(2);
    const interrupted = await study.ask();
    expect(stored[name].at(-1)).toMatchObject(interrupted);
    await study.tell(interrupted, result(interrupted));
    await work(study, result);
    expect(await study.status()).toMatchObject({ asked: 24, running: 0 });
    const now = await trialsIn(storage);
    const earlier = stored[name].slice(0, -1);
    expect({ ...now, [name]: now[name].slice(0, earlier.length) }).toEqual({
      ...stored,
      [name]: earlier,
    });
  });
});

test.each([
  [1, 'used up', 'exhausted'],
  [2, 'on target', 'target'],
])('in format %i, the study %j still says why it ended', async (format, name, reason) => {
  const studies = await listStudies(node, copyOfFixture(format));
  expect(studies.find((study) => study.name === name).status.ended.reason).toBe(reason);
});

test('the fixtures hold every event, and the manual lists each with its fields', async () => {
  const fields = new Map();
  for (const format of [1, 2]) {
    const storage = await openStorage(copyOfFixture(format), { create: false });
    for (const name of await storage.list()) {
      const events = (await storage.read(name, 0)).flatMap((entry) => JSON.parse(entry).events);
      for (const { type, ...event } of events) fields.set(type, { ...fields.get(type), ...event });
    }
    await storage.close();
  }
  const text = (path) => readFileSync(new URL(`../../../${path}`, import.meta.url), 'utf8');
  const source = text('src/search/events.ts') + text('src/study/events.ts');
  const declared = [...source.matchAll(/type: '(\w+)'/g)].map(([, type]) => type);
  const rows = text('docs/storage.md')
    .split('### Events')[1]
    .matchAll(/^\| `(\w+)` *\|(.*?)\|/gm);
  const listed = new Map([...rows].map(([, type, names]) => [type, names.match(/\w+/g)]));
  expect(new Set(fields.keys())).toEqual(new Set(declared));
  expect(new Set(listed.keys())).toEqual(new Set(declared));
  for (const [type, event] of fields) {
    expect(listed.get(type), type).toEqual(expect.arrayContaining(Object.keys(event)));
  }
});
