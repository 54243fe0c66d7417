import { expect, test } from 'vitest';
import { fitLinear, linearOutputs } from '../../../tuners/table/linear.js';
import { planFor } from '../../../tuners/table/plan.js';
import { encodeTargets, score } from '../../../tuners/table/scores.js';
import { csvOf, datasetIn, noise } from './tables.js';

test("gives ridge regression's coefficients", () => {
  const examples = {
    x: Float32Array.of(-1, 0, 1),
    y: Float32Array.of(1, 2, 6),
    weights: [1, 1, 1],
  };
  const [intercept, slope] = fitLinear(examples, 0.5, new Float64Array(2));
  expect(intercept).toBeCloseTo(3, 2);
  expect(slope).toBeCloseTo((6 - 1) / (2 + 0.5), 2);
});

test("gives logistic regression's log odds, with the rows weighted", () => {
  const [x, y] = [Float32Array.of(0, 0, 1, 1), Float32Array.of(1, 0, 0, 1, 1, 0, 0, 1)];
  const [a, b, c, d] = fitLinear({ x, y, weights: [3, 1, 1, 2] }, 0, new Float64Array(4));
  expect(b - a).toBeCloseTo(Math.log(1 / 3), 2);
  expect(b + d - a - c).toBeCloseTo(Math.log(2), 2);
});

test('finds a straight line exactly, even over numbers that the networks see on a log scale', async () => {
  const [size, age] = [(row) => 10 ** (4 * noise(row)), (row) => noise(row + 0.5)];
  const dataset = datasetIn(csvOf(200, { size, age, y: (row) => size(row) + 5000 * age(row) }));
  const plan = planFor(dataset);
  const actual = encodeTargets(plan.output, dataset.target.values, plan.test);
  expect(plan.inputs[1].logFrom).toBeDefined();
  expect(score(plan.output, await linearOutputs(dataset, plan), actual).r2).toBeGreaterThan(0.9999);
});
