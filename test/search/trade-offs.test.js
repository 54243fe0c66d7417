import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { choice, createSearch, float, int } from '../../src/browser.ts';
import { hypervolumeGain } from '../../src/search/algorithms/guided/hypervolume.ts';
import { nonDominated, topOf } from '../../src/search/ranking.ts';
import { drive, minimize, noiseOf, paramsOf, seeds } from './drive.js';

const space = { units: int(4, 512, { log: true }), rate: float(0, 1), decay: float(0, 1) };
const waste = ({ rate, decay }) => (rate - 0.3) ** 2 + (decay - 0.7) ** 2;
const measure = (params, trial) => ({
  accuracy: 1 - 1 / Math.sqrt(params.units) - waste(params) + noiseOf(trial, 0.003),
  bytes: 100 * params.units,
});
const run = (options) => drive(createSearch({ space, budget: 40, seed: 1, ...options }), measure);

describe('a constraint on settings', () => {
  test('is followed up to its boundary', () => {
    const constraint = ({ x, y }) => x * x + y * y <= 0.25;
    const options = { space: { x: float(0, 1), y: float(0, 1) }, budget: 25, constraint };
    const search = minimize(options, ({ x, y }) => -3 * x - 4 * y);
    expect(paramsOf(search).every(constraint)).toBe(true);
    expect(search.best().mean).toBeLessThan(-2.47);
  });

  test.each(['guided', 'random'])('that leaves a speck does not end %s early', (algorithm) => {
    const constraint = ({ x, y }) => Math.hypot(x - 0.5, y - 0.5) < 5e-4;
    const options = { space: { x: float(0, 1), y: float(0, 1) }, budget: 3, noise: 'none' };
    const tried = paramsOf(minimize({ ...options, algorithm, constraint }, ({ x, y }) => x + y));
    expect(tried.filter(constraint)).toHaveLength(3);
  });

  test.each(['guided', 'stosoo'])(
    'keeps a known result beyond it from winning under %s',
    (algorithm) => {
      const knownResults = [0.1, 0.2, 0.3].map((x) => ({ params: { x }, score: x }));
      const options = { space: { x: float(0, 1) }, budget: 10, algorithm, knownResults };
      const search = minimize({ ...options, constraint: ({ x }) => x >= 0.4 }, ({ x }) => x);
      const { params, runnersUp } = search.best();
      expect(params.x).toBeLessThan(0.51);
      expect(
        Math.min(params.x, ...runnersUp.map((other) => other.params.x)),
      ).toBeGreaterThanOrEqual(0.4);
    },
  );

  test('that rules out everything is an error', () => {
    expect(() => run({ direction: 'maximize', constraint: () => false })).toThrow(
      /rules out every setting/,
    );
  });

  test('that forgets to return is an error', () => {
    expect(() => run({ direction: 'maximize', constraint() {} })).toThrow(
      /must return true or false/,
    );
  });
});

describe('a limit on results', () => {
  const objectives = { accuracy: 'maximize' };

  test('gives the best setting that meets it', () => {
    const best = run({ objectives, limits: { bytes: { max: 3000 } } }).best();
    expect(best.feasible).toBe(true);
    expect(best.params.units).toBeGreaterThanOrEqual(27);
    expect(best.metrics.bytes.estimate).toBe(100 * best.params.units);
    expect(best.metrics.bytes.estimate).toBeLessThanOrEqual(3000);
    expect(waste(best.params)).toBeLessThan(0.005);
  });

  test('may be a floor on a noisy metric', () => {
    const best = run({
      objectives: { bytes: 'minimize' },
      limits: { accuracy: { min: 0.8 } },
    }).best();
    expect(best.metrics.accuracy.estimate).toBeGreaterThanOrEqual(0.8);
    // 25 units are the fewest that can do.
    expect(best.params.units).toBeLessThan(33);
  });

  test('that nothing meets gives the closest, marked so', () => {
    const search = run({ objectives, limits: { bytes: { max: 100 } }, budget: 15 });
    expect(search.best()).toMatchObject({ feasible: false, params: { units: 4 }, runnersUp: [] });
  });

  test('that nothing meets gives the closest of more settings than a model sees', () => {
    const limits = { cost: { max: -1 } };
    const options = { space, limits, budget: 600, algorithm: 'random' };
    const search = minimize(options, ({ rate, decay }) => ({ score: -rate, cost: rate + decay }));
    const costs = search.trials().map(({ metrics }) => metrics.cost);
    expect(search.best().metrics.cost.mean).toBe(Math.min(...costs));
  });

  test('is not starved by early stopping, though the settings that break it score best', () => {
    const limits = { bytes: { max: 800 } };
    const search = createSearch({ space, objectives, limits, budget: 30, seed: 1 });
    drive(search, (params, trial) => {
      const result = measure(params, trial);
      seeds(30).some((step) => search.report(trial, step, result.accuracy - 0.5 / step));
      return result;
    });
    expect(search.best()).toMatchObject({ feasible: true, params: { units: 8 } });
    expect(search.status().stopped).toBeGreaterThan(0);
  });

  test('on a fraction does not make a noisy count pass for exact', () => {
    const options = { space, limits: { seconds: { max: 5 } }, budget: 20 };
    const { interval, noise } = minimize(options, (params, trial) => ({
      score: Math.round(100 + 50 * waste(params) + noiseOf(trial, 10)),
      seconds: params.rate + 0.1,
    })).best();
    expect(interval[0]).toBeLessThan(interval[1]);
    expect(noise).toBeGreaterThan(3);
  });

  test('needs its metric in every result', () => {
    const search = createSearch({
      space,
      budget: 1,
      direction: 'maximize',
      limits: { bytes: { max: 1 } },
    });
    expect(() => search.tell(search.ask(), 0.9)).toThrow(/lacks bytes/);
  });
});

describe('several objectives', () => {
  const objectives = { accuracy: 'maximize', bytes: 'minimize' };

  test('are traded off along the whole front', () => {
    const front = run({ objectives }).front();
    const units = front.map(({ params }) => params.units);
    expect(units).toEqual(units.toSorted((a, b) => b - a));
    expect([units[0] > 300, units.at(-1), front.length > 15]).toEqual([true, 4, true]);
    expect(front.filter(({ params }) => waste(params) > 0.02).length).toBeLessThan(3);
  });

  test('may be four, under a limit', () => {
    const corners = { a: [0, 0], b: [0, 1], c: [1, 0], d: [1, 1] };
    const search = createSearch({
      space: { x: float(-2, 3), y: float(-2, 3) },
      objectives: { a: 'minimize', b: 'minimize', c: 'minimize', d: 'minimize' },
      limits: { a: { max: 1 } },
      budget: 30,
      seed: 1,
    });
    drive(search, ({ x, y }) =>
      Object.fromEntries(
        Object.entries(corners).map(([name, [u, v]]) => [name, (x - u) ** 2 + (y - v) ** 2]),
      ),
    );
    const front = search.front();
    expect(front.every(({ metrics }) => metrics.a.mean <= 1)).toBe(true);
    expect(
      front.filter(({ params }) => Math.min(params.x, params.y) > -0.1).length,
    ).toBeGreaterThan(12);
  });

  test('are judged on estimates, not on a lucky run', () => {
    const runs = {
      small: [100, 0.8, 0.82, 0.81],
      lucky: [200, 0.99, 0.6, 0.62, 0.58],
      big: [300, 0.9, 0.92, 0.91],
    };
    const knownResults = Object.entries(runs).flatMap(([kind, [bytes, ...accuracies]]) =>
      accuracies.map((accuracy) => ({ params: { kind }, score: { accuracy, bytes } })),
    );
    const search = createSearch({
      space: { kind: choice(Object.keys(runs)) },
      objectives,
      budget: 1,
      knownResults,
    });
    expect(search.front().map(({ params }) => params.kind)).toEqual(['big', 'small']);
  });

  test('are refused by what cannot serve them', () => {
    expect(() => run({ objectives, algorithm: 'stosoo' })).toThrow(/serves one objective/);
    expect(() => run({ objectives, earlyStopping: true })).toThrow(/cannot serve several/);
    expect(() => run({ objectives, budget: 1 }).best()).toThrow(/Use front\(\)/);
  });
});

const lattice = (m, max) => fc.array(fc.integer({ min: 0, max }), { minLength: m, maxLength: m });
const covers = (a, b) => a.every((value, m) => value >= b[m]);

test.each([2, 3, 4])(
  'the gain in hypervolume over %i objectives is that of counting unit cubes',
  (m) => {
    const corners = Array.from({ length: 6 ** m }, (_, i) =>
      seeds(m).map((d) => Math.floor(i / 6 ** (d - 1)) % 6),
    );
    fc.assert(
      fc.property(
        fc.array(lattice(m, 4), { minLength: 1, maxLength: 8 }),
        lattice(m, 5),
        (points, next) => {
          const front = nonDominated(points, (point) => point);
          const floor = next.map((_, d) => Math.min(...front.map((point) => point[d])));
          const gained = corners.filter(
            (c) => covers(c, floor) && covers(next, c) && !points.some((p) => covers(p, c)),
          );
          const logGain = hypervolumeGain(points, 1)(next.map((mean) => ({ mean, sd: 1e-9 })));
          expect(Math.exp(logGain)).toBeCloseTo(gained.length, 5);
        },
      ),
      { numRuns: 40 },
    );
  },
);

test('topOf is the head of a stable sort', () => {
  fc.assert(
    fc.property(
      fc.array(lattice(2, 9), { size: 'medium' }),
      fc.integer({ min: 1, max: 9 }),
      (items, count) => {
        expect(topOf(items, count, ([value]) => value)).toEqual(
          items.toSorted((a, b) => b[0] - a[0]).slice(0, count),
        );
      },
    ),
  );
});
