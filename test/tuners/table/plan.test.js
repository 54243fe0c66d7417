import { expect, test } from 'vitest';
import { loadDataset } from '../../../tuners/table/dataset.js';
import { planFor } from '../../../tuners/table/plan.js';
import { encode } from '../../../tuners/table/preprocessing.js';
import { scratchFiles } from '../../scratch.js';
import { csvOf } from './tables.js';

const save = scratchFiles();
const load = (rows, columns) => loadDataset(save(csvOf(rows, columns)), { target: 'y' });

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
