import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import { compare } from '../../../tuners/table/verdict.js';

const output = { task: 'regression', center: 0, scale: 1 };
const actual = new Float32Array(40);
const rows = { output, actual, blocks: Array.from(actual, (_, row) => row >> 1) };
const errors = (...sizes) => sizes.map((size) => actual.map((_, row) => size * (1 + row / 100)));

test("calls a model better when it is so in every block and run, by the metric's direction", () => {
  expect(compare(rows, 'rmse', errors(1, 1.1, 0.9), errors(2, 2.1, 1.9))).toBe('better');
  expect(compare(rows, 'mae', errors(2, 2.1, 1.9), errors(1))).toBe('worse');
  const varied = { ...rows, actual: actual.map((_, row) => 10 * (row % 2)) };
  const off = (size) => [varied.actual.map((value) => value + size)];
  expect(compare(varied, 'r2', off(1), off(2))).toBe('better');
  expect(compare(rows, 'rmse', errors(1, 2), errors(1, 2))).toBe('unclear');
});

test('does not when the luck of training, of a few rows or of one group explains it', () => {
  expect(compare(rows, 'rmse', errors(1, 2, 1.2), errors(2, 1.1, 1.9))).toBe('unclear');
  const spoilt = errors(1).map((run) => run.fill(9, 0, 2));
  expect(compare(rows, 'rmse', errors(1), spoilt)).toBe('unclear');
  expect(compare({ ...rows, blocks: [...actual] }, 'rmse', errors(1), errors(2))).toBe('unclear');
});

test('between equal models, claims a difference in at most one comparison in ten', () => {
  const random = seedrandom('verdict');
  const run = () => {
    const luck = 1 + random();
    return actual.map(() => luck * (1 + random()));
  };
  const verdict = () => compare(rows, 'mae', [run(), run(), run()], [run(), run(), run()]);
  const claims = Array.from({ length: 200 }, verdict).filter((word) => word !== 'unclear');
  expect(claims.length).toBeLessThanOrEqual(20);
});
