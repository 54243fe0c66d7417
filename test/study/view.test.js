import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { node } from '../../src/platform/node.js';
import { deleteStudy, listStudies, viewStudy } from '../../src/study/stored.js';
import { newFile, open, work } from './scripts.js';

test('a view follows a study, and says when it has changed', async () => {
  const storage = newFile();
  const study = await open({ storage, name: 'only' });
  const view = await viewStudy(node, storage);
  expect(view).toMatchObject({ name: 'only', label: storage, definition: { seed: 1 } });
  expect(await view.refresh()).toBe(false);
  await work(study, undefined, 3);
  expect(await view.refresh()).toBe(true);
  expect(view.trials()).toEqual(await study.trials());
  await view.close();
});

test('studies are listed, and deleted by name', async () => {
  const storage = newFile();
  await work(await open({ storage, name: 'b' }), undefined, 2);
  await open({ storage, name: 'a' });
  expect(await listStudies(node, storage)).toMatchObject([
    { name: 'a', status: { complete: 0 } },
    { name: 'b', status: { complete: 2 } },
  ]);
  await expect(viewStudy(node, storage)).rejects.toThrow(/holds 2 studies.*a, b/);
  await expect(deleteStudy(node, storage, 'c')).rejects.toThrow(/has no study 'c'/);
  await deleteStudy(node, storage, 'b');
  expect(await listStudies(node, storage)).toMatchObject([{ name: 'a' }]);
});

test('a process whose study was deleted does not write into its successor', async () => {
  const storage = newFile();
  const old = await open({ storage });
  await old.ask();
  await deleteStudy(node, storage);
  const successor = await open({ storage });
  await successor.ask();
  await expect(old.tell(1, 1)).rejects.toThrow(/was deleted/);
  expect(await successor.status()).toMatchObject({ running: 1 });
});

test('looking creates and fills no file', async () => {
  const storage = newFile();
  await expect(listStudies(node, storage)).rejects.toThrow(/does not exist/);
  expect(existsSync(storage)).toBe(false);
  writeFileSync(storage, '');
  await expect(viewStudy(node, storage)).rejects.toThrow(/no studies/);
  expect(readFileSync(storage, 'utf8')).toBe('');
});
