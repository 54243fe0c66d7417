import { expect, test } from 'vitest';
import { planFor } from '../../../tuners/table/plan.js';
import { encode } from '../../../tuners/table/preprocessing.js';
import { csvOf, datasetIn, day, noise } from './tables.js';

const load = (rows, columns, options) => datasetIn(csvOf(rows, columns), options);

function encoded(rows, x) {
  const dataset = load(rows, { x, y: (row) => row % 2 });
  const { inputs } = planFor(dataset);
  return [...encode(inputs, dataset.features, dataset.rows)];
}

test.each([
  [100, { test: 20, validation: 0, train: 80 }, 30],
  [2000, { test: 400, validation: 320, train: 1280 }, 30],
  [35_000, { test: 7000, validation: 3000, train: 25_000 }, 20],
])('parts %d rows without overlap, and with classes in proportion', (count, sizes, epochs) => {
  const dataset = load(count, { x: (row) => row / 7, y: (row) => (row < count / 10 ? 'a' : 'b') });
  const plan = planFor(dataset);
  for (const [part, size] of Object.entries(sizes)) {
    expect(plan[part]).toHaveLength(size);
    expect(plan[part].filter((row) => row < count / 10)).toHaveLength(size / 10);
  }
  expect(new Set([...plan.test, ...plan.validation, ...plan.train]).size).toBe(count);
  expect(plan.epochs).toBe(epochs);
  expect(planFor(dataset).test).toEqual(plan.test);
});

test('takes no statistic from the test rows or the validation rows', () => {
  const columns = { x: (row) => row / 7, kind: (row) => 'ab'[row % 2], y: (row) => row / 3 };
  const plan = planFor(load(2000, columns));
  const held = new Set([...plan.test, ...plan.validation]);
  const spoil = (name, value) => (row) => (held.has(row) ? value : columns[name](row));
  const spoilt = { x: spoil('x', 'NA'), kind: spoil('kind', 'new'), y: spoil('y', 1e9) };
  expect(planFor(load(2000, spoilt))).toEqual(plan);
});

test.each([
  [1e-300, 0],
  [1e300, 0],
  [1, 1.7e12],
])('gives the same inputs for numbers scaled by %d and shifted by %d', (factor, shift) => {
  const x = (row) => (row % 41) - 20.5;
  const plain = encoded(100, x);
  const moved = encoded(100, (row) => x(row) * factor + shift);
  expect(Math.max(...plain)).toBeGreaterThan(1);
  moved.forEach((value, row) => expect(value).toBeCloseTo(plain[row], 5));
});

test('is not blinded by an outlier, or by values that span many orders of magnitude', () => {
  const [low, high, outlier] = encoded(100, (row) => [-1, 1, 1e12][row] ?? Math.sin(row));
  expect(high - low).toBeGreaterThan(1);
  expect(outlier).toBeLessThan(100);
  const [small, larger] = encoded(100, (row) => 1.5 * 10 ** (row % 9));
  expect(larger - small).toBeGreaterThan(0.2);
});

test('fills a gap with the median and marks it, and gives each category an input', () => {
  expect(encoded(100, (row) => (row % 5 ? row / 7 : '')).slice(0, 2)).toEqual([0, 1]);
  const rows = encoded(120, (row) => ['a', 'a', 'b', '?'][row % 4]).slice(3, 12);
  expect(rows).toEqual([...[1, 0, 0], ...[0, 1, 0], ...[0, 0, 1]]);
});

test('gives a date its season and its weekday', () => {
  const inputs = encoded(800, day);
  const [first, weekLater, yearLater] = [0, 7, 365].map((row) =>
    inputs.slice(10 * row, 10 * row + 10),
  );
  expect(inputs).toHaveLength(8000);
  expect(yearLater[0]).toBeGreaterThan(first[0]);
  for (const at of [1, 2]) expect(yearLater[at]).toBeCloseTo(first[at], 2);
  expect(weekLater.slice(3)).toEqual(first.slice(3));
  expect(yearLater.slice(3)).not.toEqual(first.slice(3));
});

test('by time, tests on the latest rows and validates on those before, parting no day', () => {
  const days = (row) => Math.floor(60 * noise(row));
  const columns = { when: (row) => (row === 3 ? '' : day(days(row))), y: noise };
  const dataset = load(300, columns, { 'split-by-time': 'when' });
  const { train, validation, test: tested, folds } = planFor(dataset);
  const [early, middle, late] = [train.filter((row) => row !== 3), validation, tested].map((rows) =>
    rows.map(days),
  );
  expect(Math.max(...early)).toBeLessThan(Math.min(...middle));
  expect(Math.max(...middle)).toBeLessThan(Math.min(...late));
  expect(Math.abs(late.length - 60)).toBeLessThan(5);
  expect([folds, train.includes(3), early.length + middle.length + late.length]).toEqual([
    undefined,
    true,
    299,
  ]);
  expect(dataset.warnings).toEqual([
    expect.stringMatching(/no 'when' are only trained on: 1 in all/),
  ]);
});

test('by group, keeps each in one part and one block, even beside a huge one, and not as an input', () => {
  const site = (row) => (row % 2 ? 'main' : `s${row % 62}`);
  const dataset = load(400, { site, x: noise, y: (row) => row / 3 }, { 'split-by-group': 'site' });
  const { train, validation, test: tested, blocks } = planFor(dataset);
  const sites = [train, validation, tested].map((rows) => new Set(rows.map(site)).size);
  expect(sites[0] + sites[1] + sites[2]).toBe(32);
  expect(Math.abs(tested.length - 80)).toBeLessThan(5);
  expect(new Set(tested.map((row, at) => `${site(row)} ${blocks[at]}`)).size).toBe(sites[2]);
  expect(dataset.features.map(({ name }) => name)).toEqual(['x']);
});
