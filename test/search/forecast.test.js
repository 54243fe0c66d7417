import { describe, expect, test } from 'vitest';
import { choice, createSearch, float, restoreSearch } from '../../src/browser.ts';
import { median, noiseOf, seeds, train } from './drive.js';

const space = { x: float(0, 1), y: float(0, 1) };
const start = (options) =>
  createSearch({ space, direction: 'minimize', budget: 25, seed: 1, ...options });
const bowl = ({ x, y }) => (x - 0.2) ** 2 + (y - 0.7) ** 2;
const stepsOf = (search) => search.trials().reduce((sum, { curve }) => sum + curve.at(-1).step, 0);
const stops = (search) =>
  search.trials().flatMap(({ state, curve }) => (state === 'stopped' ? curve.at(-1).step : []));

/** Ranks hold from the first step. */
const steady = (params, done, trial) => bowl(params) + 0.02 / done + noiseOf(trial, 0.002);
/** The higher x, the sooner a run learns and the more it overfits: the best end worst at first. */
const crossing = ({ x, y }, done, trial) =>
  Math.exp(-done * 3 * 20 ** x) + 0.6 * x * done + 0.3 * (y - 0.7) ** 2 + noiseOf(trial, 0.002);

test.each(['guided', 'random'])(
  '%s saves most of the steps where early ranks hold',
  (algorithm) => {
    const search = train(start({ algorithm }), steady);
    expect(stepsOf(search)).toBeLessThan(0.7 * 25 * 32);
    const tried = Math.min(...search.trials().map(({ params }) => bowl(params)));
    expect(bowl(search.best().params)).toBeLessThan(tried + 0.005);
  },
);

test('finds the slow starters that halving stops, and its estimate agrees with their runs', () => {
  const final = (params) => crossing(params, 1, { seed: 0 });
  const bests = (earlyStopping) =>
    seeds(5).map((seed) => train(start({ seed, earlyStopping }), crossing).best());
  const [modelled, never] = [bests(true), bests(false)];
  const losses = (list) => list.map(({ params }) => final(params));
  expect(Math.max(...losses(modelled))).toBeLessThan(median(losses(never)) + 0.01);
  for (const { estimate, mean } of modelled) expect(Math.abs(estimate - mean)).toBeLessThan(0.02);
});

test('maximizing is minimizing the negative', () => {
  const up = train(start({ direction: 'maximize' }), (...run) => -steady(...run));
  expect(stops(up)).toEqual(stops(train(start(), steady)));
});

test('stops nothing before the grace, or past half of a run', () => {
  const stopped = stops(train(start({ earlyStopping: { grace: 6 } }), steady));
  expect(Math.min(...stopped)).toBe(6);
  expect(Math.max(...stopped)).toBeLessThanOrEqual(17);
});

test('a grace past half of a run is the one check', () => {
  expect(new Set(stops(train(start({ earlyStopping: { grace: 24 } }), steady)))).toEqual(
    new Set([24]),
  );
});

test("learns a run's length from the complete ones, where the loop does not say", () => {
  const [told, untold] = [true, false].map((tells) => train(start(), steady, { tells }));
  expect(stops(untold)).toEqual(stops(told));
});

test('a trial that reports more often is not judged against later steps of the others', () => {
  const options = { space: { ...space, every: choice([5, 10, 25]) }, budget: 30 };
  const loss = (params, done) =>
    bowl(params) + Math.exp(-5 * done) + (params.every === 5 ? 0 : 0.05);
  const plan = { length: () => 100, every: ({ every }) => every };
  for (const seed of seeds(3))
    expect(train(start({ ...options, seed }), loss, plan).best().params.every).toBe(5);
});

test('runs of different lengths are compared by how far along they are', () => {
  const options = { space: { ...space, epochs: choice([16, 400]) }, budget: 30 };
  const loss = (params, done, trial) =>
    steady(params, done, trial) + (params.epochs === 400 ? 0 : 0.05);
  const search = train(start(options), loss, { length: ({ epochs }) => epochs });
  expect(search.best().params.epochs).toBe(400);
  expect(search.status().stopped).toBeGreaterThan(5);
});

test('judges by the best step so far where that is the score', () => {
  // Every run blows up in its second quarter, and the better ones more so.
  const loss = (params, done) => (done > 0.25 ? 5 - bowl(params) : bowl(params) + 0.02 / done);
  const search = train(start(), loss, { scoreOf: (curve) => Math.min(...curve) });
  expect(search.status().stopped).toBeGreaterThan(5);
  expect(bowl(search.best().params)).toBeLessThan(0.01);
});

test('under limits, only settings that meet them set the bar', () => {
  const search = start({ limits: { size: { min: 0.6 } }, budget: 30 });
  train(search, steady, { scoreOf: (curve, { x }) => ({ score: curve.at(-1), size: x }) });
  expect(search.best().params).toEqual({ x: expect.closeTo(0.62, 1), y: expect.closeTo(0.7, 0.5) });
});

test.each([
  ['are flat', () => 3],
  ['explode', (params, done) => (params.x > 0.6 ? 1e300 * done : bowl(params))],
])('gives a finite answer when curves %s', (_, loss) => {
  const { estimate, interval } = train(start({ budget: 14 }), loss).best();
  expect([estimate, ...interval].every(Number.isFinite)).toBe(true);
  expect(estimate).toBeLessThanOrEqual(3);
});

describe.each(['guided', 'random'])('%s', (algorithm) => {
  test('stops the same trials after being saved and restored', () => {
    const search = start({ algorithm, budget: 18 });
    train(search, steady, { trials: 9 });
    const restored = restoreSearch(JSON.parse(JSON.stringify(search.save())));
    expect(train(restored, steady).trials()).toEqual(train(search, steady).trials());
  });
});
