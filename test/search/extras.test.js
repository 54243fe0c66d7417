import fc from 'fast-check';
import { beforeEach, expect, test, vi } from 'vitest';
import { choice, createSearch, float } from '../../src/browser.ts';

const options = { space: { x: float(0, 1) }, direction: 'minimize', budget: 10, seed: 1 };
const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
beforeEach(() => void warn.mockClear());

function told(result, more) {
  const search = createSearch({ ...options, ...more });
  search.tell(search.ask(), result);
  return { search, trial: search.trials()[0] };
}

test('numbers are metrics, and the rest is info, of which the search keeps its own copy', () => {
  const info = { checkpoint: 'a.pt', folds: [0.1, 0.2], best: { epoch: 3 }, then: null };
  const { search, trial } = told({ score: 1, bytes: 5, ...info, absent: undefined });
  expect([trial.metrics, trial.info]).toEqual([{ bytes: 5 }, info]);
  for (const each of [info, trial.info, search.best().info]) each.folds.push(9);
  expect(search.trials()[0].info.folds).toEqual([0.1, 0.2]);
  expect(warn).not.toHaveBeenCalled();
});

test('dates and typed arrays are kept as JSON has them', () => {
  const { trial } = told({ score: 1, at: new Date(0), losses: Float32Array.of(0.5, 2) });
  expect(trial.info).toEqual({ at: '1970-01-01T00:00:00.000Z', losses: [0.5, 2] });
});

const circular = {};
circular.self = circular;

test.each([
  ['a function', () => {}],
  ['a promise', Promise.resolve(1)],
  ['a tensor', { weights: [{ dataSync() {} }] }],
  ['an instance of Map', new Map([[1, 2]])],
  ['12n', 12n],
  ['not JSON', circular],
  ['not JSON', { toJSON: () => null.oops }],
  ['nested too deeply', JSON.parse('['.repeat(50) + ']'.repeat(50))],
  ['too large for the 10,000 characters', 'x'.repeat(10_000)],
  ['too large', new Float32Array(1e7)],
])('a field that is %s costs only itself, and is named once', (was, bad) => {
  const { search, trial } = told({ bad, score: 1, path: 'a.pt' });
  expect([trial.score, trial.info]).toEqual([1, { path: 'a.pt' }]);
  search.tell(search.ask(), { bad, score: 2 });
  expect(search.status().warnings).toEqual([expect.stringContaining(`'bad', which is ${was}`)]);
  expect(warn).toHaveBeenCalledTimes(1);
});

test('the limit is exact, and the largest fields go first', () => {
  const sized = (length) => ({ a: 'x'.repeat(length - '{"a":"","b":true}'.length), b: true });
  expect(told({ score: 1, ...sized(10_000) }).trial.info).toEqual(sized(10_000));
  expect(told({ score: 1, ...sized(10_001) }).trial.info).toEqual({ b: true });
});

test('too many metrics, or a bad name, cost no metric that the search needs', () => {
  const many = Object.fromEntries(Array.from({ length: 200 }, (_, i) => [`m${i}`, i]));
  const limits = { bytes: { max: 9 } };
  const { trial } = told({ constructor: 1, ...many, bytes: 5, score: 1 }, { limits });
  expect(trial).toMatchObject({ score: 1, metrics: { bytes: 5, m0: 0 } });
  expect(Object.keys(trial.metrics)).toHaveLength(99);
});

test('whatever stands beside a score, the score is kept and the search can be saved', () => {
  const anything = fc.anything({
    withBigInt: true,
    withMap: true,
    withTypedArray: true,
    withNullPrototype: true,
  });
  fc.assert(
    fc.property(fc.dictionary(fc.string(), anything), (extras) => {
      const { search, trial } = told({ ...extras, score: 1 });
      expect(trial.score).toBe(1);
      expect(JSON.parse(JSON.stringify(search.save()))).toEqual(search.save());
    }),
  );
});

test('failed, stopped and added trials keep their info too', () => {
  const knownResults = [told({ score: 9, log: 'known' }).trial];
  const earlyStopping = { grace: 1, reduction: 2 };
  const search = createSearch({ ...options, algorithm: 'random', earlyStopping, knownResults });
  for (const score of [NaN, 1, 2, 3]) {
    const trial = search.ask();
    search.report(trial, 1, score || 0);
    search.tell(trial, { score, log: `run ${score}` });
  }
  const trials = search.trials();
  expect(trials.map(({ info }) => info.log)).toEqual([
    'known',
    'run NaN',
    'run 1',
    'run 2',
    'run 3',
  ]);
  expect([trials[1].state, trials[4].state]).toEqual(['failed', 'stopped']);
});

test.each([
  ['minimize', 'low'],
  ['maximize', 'high'],
])("to %s, the answer's info is that of its best run", (direction, run) => {
  const search = createSearch({ ...options, direction, space: { x: choice([1]) } });
  for (const [score, run] of [
    [2, 'middle'],
    [1, 'low'],
    [3, 'high'],
  ])
    search.add({ x: 1 }, { score, run });
  expect([search.best().info, search.front()[0].info]).toEqual([{ run }, { run }]);
});
