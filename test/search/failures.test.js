import { expect, test } from 'vitest';
import { createSearch, float, int, ordered } from '../../src/browser.ts';
import { randomFor } from '../../src/search/random.ts';
import { median, minimize, noiseOf, seeds } from './drive.js';

const plane = { x: float(0, 1), y: float(0, 1) };

test.each([
  ['a small noisy space', { a: int(1, 4) }, 0.1],
  ['a small exact one', { a: int(1, 4) }, 0],
  ['a large one', { a: int(1, 12), b: int(1, 12) }, 0.1],
])('a pre-empted run does not bar the best setting of %s', (_, space, noise) => {
  let preempted = false;
  const search = minimize({ space, budget: 40 }, ({ a, b = 5 }, trial) => {
    const loss = (a - 2) ** 2 + (b - 5) ** 2;
    if (loss > 0 || preempted) return loss + noiseOf(trial, noise);
    preempted = true;
    return NaN;
  });
  expect(search.status().failed).toBe(1);
  expect({ b: 5, ...search.best().params }).toEqual({ a: 2, b: 5 });
});

test('a setting that often diverges loses to a nearly as good one', () => {
  const risk = ({ x }) => Math.max(0, x - 0.5) * 1.6;
  const loss = (params, trial) =>
    randomFor(trial.seed, 'fate')() < risk(params)
      ? NaN
      : 0.2 * (params.y - 0.4) ** 2 - 0.1 * params.x + noiseOf(trial, 0.01);
  const picks = seeds(5).map((seed) => minimize({ space: plane, budget: 50, seed }, loss).best());
  expect(median(picks.map(({ params }) => risk(params)))).toBeLessThan(0.25);
});

test('the risk is stated where runs fail by chance, and not where the setting decides', () => {
  const bowl = ({ x, y }) => (x - 0.5) ** 2 + (y - 0.4) ** 2;
  const best = (loss) => minimize({ space: plane, budget: 45 }, loss).best();
  expect(best((params, { id }) => (id % 3 === 0 ? NaN : bowl(params))).risk).toBeCloseTo(
    1 / 3,
    0.5,
  );
  expect(best((params) => (params.x > 0.6 ? NaN : bowl(params)))).not.toHaveProperty('risk');
});

test.each([1e3, 1e10, Number.MAX_VALUE])(
  'a penalty of %d costs as little as NaN does',
  (penalty) => {
    const bowl = ({ x, y }) => (x - 0.3) ** 2 + (y - 0.65) ** 2;
    const [marked, failed] = [penalty, NaN].map((invalid) =>
      minimize({ space: plane, budget: 30 }, (params, trial) =>
        params.x + params.y > 1.05 ? invalid : bowl(params) + noiseOf(trial, 0.01),
      ).best(),
    );
    const width = ({ interval: [low, high] }) => high - low;
    expect(bowl(marked.params)).toBeLessThan(bowl(failed.params) + 0.003);
    expect(width(marked)).toBeLessThan(2 * width(failed));
  },
);

test('a worst score that many settings share is no penalty where scores are coarse', () => {
  const best = minimize({ space: plane, budget: 30 }, (_, trial) =>
    Number(noiseOf(trial, 1) > 0),
  ).best();
  expect(best.interval[1]).toBeGreaterThan(0.3);
});

test('the size of the one model that meets a limit is no penalty', () => {
  const space = { width: ordered([2, 4, 8, 512]), x: float(0, 1) };
  const options = { space, budget: 25, limits: { accuracy: { min: 0.95 } } };
  const search = minimize(options, ({ width, x }) => ({
    score: width ** 2,
    accuracy: 1 - 1 / width - x / 100,
  }));
  expect(search.best()).toMatchObject({ params: { width: 512 }, feasible: true });
});

test('runs that are killed at random mark no setting down', () => {
  const bowl = ({ x, y }) => (x - 0.3) ** 2 + (y - 0.6) ** 2;
  const loss = (params, trial) => (randomFor(trial.seed, 'fate')() < 0.2 ? NaN : bowl(params));
  const isBestTrial = seeds(6).map((seed) => {
    const search = minimize({ space: plane, budget: 30, seed, noise: 'none' }, loss);
    return search.best().mean === Math.min(...search.trials().map(({ score = 1 }) => score));
  });
  expect(isBestTrial.filter(Boolean).length).toBeGreaterThan(4);
});

test('a setting that returns a penalty in some of its runs stays out of the answer', () => {
  const knownResults = [
    [0.9, 1],
    [0.9, 1e9],
    [0.8, 1e6],
    [0.1, 1.3],
    [0.3, 1.2],
    [0.5, 1.1],
    [0.5, 1.11],
  ].map(([x, score]) => ({ params: { x, y: 0 }, score }));
  const { params, interval } = createSearch({
    space: plane,
    direction: 'minimize',
    budget: 1,
    knownResults,
  }).best();
  expect([params.x, interval[1] < 1.5]).toEqual([0.5, true]);
});
