import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { node } from '../../../src/platform/node.js';
import { listStudies } from '../../../src/study/stored.js';
import { STORED as FIRST } from '../fixtures/format-1.js';
import { open, work } from '../scripts.js';
import { copyOfFixture, trialsOfFixture } from './stored.js';

/** SQLite's `user_version`, in the file's header. */
const formatOf = (file) => readFileSync(file).readUInt32BE(60);

async function trialsIn(storage) {
  const studies = await listStudies(node, storage);
  return Object.fromEntries(studies.map(({ name, trials }) => [name, trials()]));
}

describe.each([[1, FIRST]])('a file of format %i', (format, STORED) => {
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

test('a study of format 1 that had nothing left to try still says so', async () => {
  const studies = await listStudies(node, copyOfFixture(1));
  expect(studies.find(({ name }) => name === 'used up').status.ended.reason).toBe('exhausted');
});
