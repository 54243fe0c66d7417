import { expect, test } from 'vitest';
import { choice, createSearch, float, int, ordered } from '../../src/browser.ts';
import { median, minimize, noiseOf, seeds } from './drive.js';

const known = (space, results, options) =>
  createSearch({
    space,
    direction: 'minimize',
    budget: 1,
    knownResults: results.flatMap(([params, ...scores]) =>
      scores.map((score) => ({ params, score })),
    ),
    ...options,
  });

test('the interval holds the truth about nine times in ten, and the estimate discounts luck', () => {
  const loss = ({ x, y }) => 5 + (x - 0.3) ** 2 + (y - 0.6) ** 2;
  const runs = seeds(40).map((seed) => {
    const options = { space: { x: float(0, 1), y: float(0, 1) }, budget: 24, seed };
    const search = minimize(options, (params, trial) => loss(params) + noiseOf(trial, 0.05));
    const { params, estimate, interval, noise } = search.best();
    const luckiest = search.trials().reduce((a, b) => (b.score < a.score ? b : a));
    return {
      held: interval[0] <= loss(params) && loss(params) <= interval[1],
      width: interval[1] - interval[0],
      noise,
      optimism: loss(params) - estimate,
      luck: loss(luckiest.params) - luckiest.score,
    };
  });
  const mean = (key) => runs.reduce((sum, run) => sum + run[key], 0) / runs.length;
  expect(mean('held')).toBeGreaterThanOrEqual(0.8);
  // One run alone would give a width of 0.16.
  expect(mean('width')).toBeLessThan(0.13);
  expect(mean('noise')).toBeCloseTo(0.05, 1.5);
  expect(mean('optimism')).toBeLessThan(mean('luck') / 3);
});

test.each([
  [1, 10, 1e6],
  [3, 20, 0],
  [20, 40, 0],
])(
  '%i settings that %i noisy runs cannot tell apart get an honest interval',
  (size, budget, base) => {
    const loss = ({ n }) => base + (0.3 * n) / size;
    const bests = seeds(12).map((seed) =>
      minimize(
        { space: { n: int(1, size) }, budget, seed },
        (params, trial) => loss(params) + noiseOf(trial, 1),
      ).best(),
    );
    const held = bests.filter(
      ({ params, interval: [low, high] }) => low <= loss(params) && loss(params) <= high,
    );
    expect(held.length).toBeGreaterThanOrEqual(9);
    expect(median(bests.map(({ noise }) => noise))).toBeCloseTo(1, 0);
    expect(median(bests.map(({ interval: [low, high] }) => high - low))).toBeLessThan(3);
  },
);

test("without noise the best score wins, whatever the algorithm's own rule", () => {
  const options = { space: { x: float(0, 1), y: float(0, 1) }, algorithm: 'stosoo', noise: 'none' };
  const search = minimize(
    { ...options, budget: 19 },
    ({ x, y }) => (x - 0.3) ** 2 + (y - 0.77) ** 2,
  );
  expect(search.best().estimate).toBe(Math.min(...search.trials().map(({ score }) => score)));
});

test('the interval around one huge score is finite', () => {
  const { interval } = known({ x: float(0, 1) }, [[{ x: 0.5 }, 1e308]]).best();
  expect(interval).toEqual([-Number.MAX_VALUE, Number.MAX_VALUE]);
});

test('a lucky run does not win, and close rivals are named', () => {
  const best = known({ kind: choice(['lucky', 'good', 'close', 'bad']) }, [
    [{ kind: 'lucky' }, 0.7, 1.5, 1.6, 1.5, 1.7, 1.4],
    [{ kind: 'good' }, 0.9, 1.1, 0.8, 1.2, 1, 1],
    [{ kind: 'close' }, 1, 1.2, 0.9, 1.1, 0.9, 1.2],
    [{ kind: 'bad' }, 3, 3.2],
  ]).best();
  expect(best).toMatchObject({
    params: { kind: 'good' },
    count: 6,
    trialIds: [7, 8, 9, 10, 11, 12],
    metrics: {},
  });
  expect(best.mean).toBeCloseTo(1, 12);
  expect(best.runnersUp.map(({ params }) => params.kind)).toEqual(['close']);
});

test("a setting's many good runs are not overruled by its neighbours", () => {
  const others = seeds(24).map((i) => [{ x: i / 25 }, 1 + i / 100 + 0.1 * Math.sin(7 * i)]);
  const proven = [{ x: 0.7 }, ...seeds(8).map((i) => 0.9 + 0.1 * Math.sin(5 * i))];
  expect(known({ x: float(0, 1) }, [...others, proven]).best().params).toEqual({ x: 0.7 });
});

test('one score claims next to nothing', () => {
  const { estimate, interval } = known({ x: float(0, 1) }, [[{ x: 0.5 }, 2]]).best();
  expect([estimate, ...interval]).toEqual([2, expect.closeTo(-7.68), expect.closeTo(11.68)]);
});

test('without noise only exact ties are runners-up', () => {
  const results = [
    [{ n: 1 }, 3],
    [{ n: 2 }, 3.0001],
    [{ n: 3 }, 3],
    [{ n: 4 }, 9],
  ];
  const best = known({ n: int(1, 4) }, results, { noise: 'none' }).best();
  expect([best, ...best.runnersUp].map(({ params }) => params.n)).toEqual([1, 3]);
});

test('one matching replicate proves nothing where scores are coarse', () => {
  const results = [
    [{ n: 1 }, 0.1, 0.1],
    [{ n: 2 }, 0.2],
    [{ n: 3 }, 0.2],
    [{ n: 4 }, 0.4],
  ];
  const [low, high] = known({ n: int(1, 4) }, results).best().interval;
  expect(low).toBeLessThan(high);
});

test('an edge is the end of a range that has an inside, and that is in use', () => {
  const space = {
    rate: float(1e-5, 1, { log: true }),
    near: float(0, 1),
    units: ordered([8, 16, 32]),
    pair: int(1, 2),
    kind: choice(['a', 'b', 'c']),
    idle: int(1, 9, { when: { kind: 'b' } }),
  };
  const params = { rate: 0.9, near: 0.1, units: 8, pair: 2, kind: 'a' };
  expect(known(space, [[params, 1]]).best().atEdge).toEqual([
    { name: 'rate', end: 'high' },
    { name: 'units', end: 'low' },
  ]);
});
