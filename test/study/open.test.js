import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { choice, float } from '../../src/index.js';
import { node } from '../../src/platform/node.js';
import { listStudies } from '../../src/study/stored.js';
import { newFile, open, work } from './scripts.js';

async function finished(options) {
  const storage = newFile();
  const study = await open({ storage, ...options });
  await work(study);
  const trials = await study.trials();
  await study.close();
  return { storage, trials };
}

test('a larger budget continues a finished study, under its stored seed and algorithm', async () => {
  const { storage } = await finished();
  expect(await (await open({ storage })).ask()).toBeUndefined();
  const study = await open({ storage, budget: 12, seed: undefined, algorithm: undefined });
  await work(study);
  const { trials } = await finished({ budget: 12 });
  expect((await study.trials()).map(({ params }) => params)).toEqual(trials.map((t) => t.params));
});

test('only new items of tryFirst and knownResults are applied on reopening', async () => {
  const known = { params: { x: 0.5 }, score: 1 };
  const { storage } = await finished({ tryFirst: [{ x: 0.1 }], knownResults: [known, known] });
  const study = await open({
    storage,
    budget: 13,
    tryFirst: [{ x: 0.2 }, { x: 0.1 }],
    knownResults: [known, { score: 1, params: { x: 0.5 } }, { params: { x: 0.6 }, score: 2 }],
  });
  await work(study);
  const given = (await study.trials()).filter(({ origin }) => origin);
  expect(given.map(({ params }) => params.x)).toEqual([0.5, 0.5, 0.1, 0.6, 0.2]);
});

test.each([
  [{ space: { x: float(0, 2) } }, 'x was float(0,1) and is now float(0,2)'],
  [{ space: { y: choice([1]) } }, 'the parameter x was removed\n  - the parameter y was added'],
  [{ direction: 'maximize' }, "direction was 'minimize' and is now 'maximize'"],
  [{ direction: undefined, objectives: { loss: 'minimize' } }, "is now 'minimize loss'"],
  [{ limits: { ms: { max: 1 } } }, 'limits was not set and is now {"ms":{"max":1}}'],
  [{ algorithm: 'grid' }, "algorithm was 'random' and is now 'grid'"],
  [{ seed: 2 }, 'seed was 1 and is now 2'],
  [{ constraint: () => true }, 'constraint was not set'],
])('reopening with %j names the difference and changes nothing', async (change, difference) => {
  const { storage } = await finished();
  const before = readFileSync(storage, 'hex');
  const { message } = await open({ storage, budget: 99, ...change }).catch((error) => error);
  expect(message).toContain(difference);
  expect(message).toContain('--name default-2 --from default');
  expect(readFileSync(storage, 'hex')).toBe(before);
});

test('the order of the parameters is no difference', async () => {
  const [x, y] = [float(0, 1), choice(['a'])];
  const { storage } = await finished({ space: { x, y } });
  expect(await (await open({ storage, space: { y, x } })).trials()).toHaveLength(10);
});

test('from starts a study with the results that still fit, once', async () => {
  const { storage, trials } = await finished();
  const options = { storage, name: 'narrow', from: 'default', space: { x: float(0, 0.5) } };
  await open(options);
  const fitting = trials.filter(({ params }) => params.x <= 0.5);
  expect(fitting.length % trials.length).toBeGreaterThan(0);
  expect(await (await open(options)).trials()).toMatchObject(
    fitting.map(({ params, score }) => ({ params, score, origin: 'added' })),
  );
});

test('from creates nothing when it cannot serve', async () => {
  const { storage } = await finished({ direction: undefined, objectives: { loss: 'minimize' } });
  const from = (options) => open({ storage, name: 'new', from: 'default', ...options });
  await expect(from({ from: 'defualt' })).rejects.toThrow(/Did you mean 'default'/);
  await expect(from({ space: { y: float(0, 1) } })).rejects.toThrow(/no result of 'default' fits/);
  const other = { direction: undefined, objectives: { accuracy: 'maximize' } };
  await expect(from(other)).rejects.toThrow(/lacks accuracy/);
  expect(await listStudies(node, storage)).toHaveLength(1);
});

test.each([
  [{ storge: 'x' }, /Did you mean 'storage'/],
  [{ name: '' }, /name must be/],
  [{ name: 'a\0b' }, /name must be/],
  [{ from: true }, /from must be/],
  [{ budget: 0 }, /budget must be/],
  [{ budget: undefined }, /budget must be/],
])('%j is refused and leaves no file', async (options, message) => {
  const storage = newFile();
  await expect(open({ storage, ...options })).rejects.toThrow(message);
  expect(existsSync(storage)).toBe(false);
});
