import { describe, expect, test } from 'vitest';
import { choice, createSearch, float, int } from '../../../src/browser.ts';
import { stosooParameters } from '../../../src/search/algorithms/stosoo.ts';
import { drive, minimize, noiseOf, paramsOf } from '../drive.js';

const stosoo = (options, algorithm) =>
  createSearch({
    space: { x: float(0, 54) },
    direction: 'maximize',
    seed: 1,
    algorithm: { name: 'stosoo', ...algorithm },
    ...options,
  });

test('a trace worked out from the pseudo-code matches step for step', () => {
  // With n = 12, k = 2 and δ = 0.5 the width √(ln 48 / 2T) is 1.391 at T = 1 and 0.984 at T = 2.
  const trace = [
    [27, 0.5], // sweep 1: the root
    [27, 0.3], // sweep 2: the root again. Sweep 3 expands it, and the middle child inherits: b = 1.384
    [9, -0.2], // sweep 4, depth 1: the first unsampled leaf, after which b = 1.191
    [45, 0.8], // sweep 5: the other one, after which b = 2.191
    [45, 0.6], // sweep 6: the highest b, after which b = 1.684. Sweep 7 expands it
    [39, 0.1], // sweep 8 expands 27 at depth 1; depth 2 has unsampled leaves
    [9, 0.0], // sweep 9, depth 1: the only leaf left, with T < k
    [51, 0.9], // depth 2 of the same sweep
    [21, -0.5], // sweep 10 expands 9, and goes on to the next unsampled leaf
    [33, 0.2], // sweeps 11 to 13: depth 1 is empty
    [3, 0.0],
    [15, 0.0],
  ];
  const search = stosoo({ budget: 12 }, { k: 2, delta: 0.5, hMax: 3, scoreRange: [-1, 1] });
  for (const [x, reward] of trace) {
    const trial = search.ask();
    expect(trial.params.x).toBe(x);
    search.tell(trial, reward);
  }
  expect(search.ask()).toBeUndefined();
  // 51 scored best, but the deepest expanded nodes are 9, 27 and 45.
  expect(search.best()).toMatchObject({ params: { x: 45 }, mean: 0.7, count: 2 });
  expect(search.trials().flatMap(({ id, replicate }) => (replicate ? id : []))).toEqual([2, 5, 7]);
});

/** Algorithm 1 as printed, on [0, 1] with K = 3, calling `f` itself. */
function printedAlgorithm(n, f) {
  const k = Math.ceil(n / Math.log(n) ** 3);
  const [hMax, delta] = [Math.sqrt(n / k), 1 / Math.sqrt(n)];
  const nodes = [{ h: 0, x: 0.5, T: 0, sum: 0, leaf: true }];
  const b = ({ T, sum }) =>
    T ? sum / T + Math.sqrt(Math.log((n * k) / delta) / (2 * T)) : Infinity;
  const argmax = (list, value) => list.reduce((p, q) => (value(q) > value(p) ? q : p));
  const deepest = (list) => Math.max(...list.map(({ h }) => h));
  const evaluated = [];
  while (evaluated.length < n) {
    let bMax = -Infinity;
    const end = Math.min(deepest(nodes), hMax);
    for (let h = 0; h <= end && evaluated.length < n; h++) {
      const leaves = nodes.filter((node) => node.leaf && node.h === h);
      const node = leaves.length > 0 && argmax(leaves, b);
      if (!node || b(node) < bMax) continue;
      if (node.T < k) {
        node.sum += f(node.x, evaluated.push(node.x));
        node.T++;
      } else {
        const child = (side) => ({
          h: h + 1,
          x: node.x + side / 3 ** (h + 1),
          T: 0,
          sum: 0,
          leaf: true,
        });
        nodes.push(child(-1), { ...node, h: h + 1 }, child(1));
        node.leaf = false;
        bMax = b(node);
      }
    }
  }
  const inner = nodes.filter(({ leaf }) => !leaf);
  const last = inner.filter(({ h }) => h === deepest(inner));
  return { evaluated, output: argmax(last, ({ sum, T }) => sum / T).x };
}

test.each([40, 200, 1000])('with a budget of %i it equals the printed algorithm', (budget) => {
  const f = (x, id) => (Math.sin(13 * x) * Math.sin(27 * x)) / 2 + noiseOf({ seed: id }, 0.1);
  const { evaluated, output } = printedAlgorithm(budget, f);
  const search = stosoo({ space: { x: float(0, 1) }, budget }, { scoreRange: [-1, 1] });
  drive(search, ({ x }, { id }) => f(x, id));
  expect(paramsOf(search).map(({ x }) => x)).toEqual(evaluated.map((x) => expect.closeTo(x, 12)));
  expect(search.best().params.x).toBeCloseTo(output, 12);
});

test.each([
  [1, 1, 1],
  [2, 1, 1],
  [50, 1, 7],
  [200, 2, 10],
  [1000, 4, 15],
])('a budget of %i gives k = %i and hMax = %i', (n, k, hMax) => {
  expect(stosooParameters(n, {})).toEqual({ k, hMax, delta: 1 / Math.sqrt(n) });
});

describe('a used-up tree', () => {
  test("ends with its reason under the user's hMax", () => {
    const search = drive(stosoo({ budget: 100 }, { k: 2, hMax: 2 }), ({ x }) => x);
    expect(search.trials()).toHaveLength(9 * 2);
    expect(search.status().ended).toEqual({
      reason: 'exhausted',
      message: expect.stringContaining('Raise hMax'),
    });
  });

  test('is deepened under the default hMax, so that the budget is spent', () => {
    const space = Object.fromEntries([...'abcdef'].map((name) => [name, choice([0, 1])]));
    expect(drive(stosoo({ space, budget: 24 }), ({ a, f }) => a + f).trials()).toHaveLength(24);
  });

  test('still recommends a setting that lies in a shallow branch', () => {
    const space = { kind: choice(['plain', 'deep']), size: int(1, 30, { when: { kind: 'deep' } }) };
    const search = drive(stosoo({ space, budget: 60 }), ({ size }) => size ?? 100);
    expect(search.best().params).toEqual({ kind: 'plain' });
  });
});

test('outstanding trials count towards k, and workers get different cells', () => {
  const search = stosoo({ budget: 100 }, { k: 2 });
  const asked = Array.from({ length: 6 }, () => search.ask().params.x);
  expect(asked).toEqual([27, 27, 9, 45, 9, 45]);
});

test('an even K evaluates every child', () => {
  const search = drive(stosoo({ budget: 3 }, { branching: 2 }), () => 0);
  expect(paramsOf(search)).toEqual([{ x: 27 }, { x: 13.5 }, { x: 40.5 }]);
});

test('one diverged run does not blind it', () => {
  const loss = ({ x }, trial) => (x > 0.8 ? 1e30 : (x - 0.3) ** 2 + noiseOf(trial, 1e-4));
  const search = minimize({ space: { x: float(0, 1) }, budget: 300, algorithm: 'stosoo' }, loss);
  expect(search.best().params.x).toBeCloseTo(0.3, 1);
});

test('soo never repeats a setting, and closes in on a noiseless optimum', () => {
  const search = minimize({ space: { x: float(0, 1) }, budget: 200, algorithm: 'soo' }, ({ x }) =>
    Math.abs(x - 0.7),
  );
  expect(search.trials().some(({ replicate }) => replicate)).toBe(false);
  expect(search.best().params.x).toBeCloseTo(0.7, 5);
});

test('stochastic DOO splits a cell after log(n²/δ) / 2w² evaluations', () => {
  const algorithm = {
    name: 'stochastic-doo',
    semiMetric: { scale: 2, exponent: 1 },
    scoreRange: [-1, 1],
  };
  const search = minimize({ space: { x: float(0, 1) }, budget: 100, algorithm }, () => 0);
  // The root has w = 1, and ln(100² × 10) / 2 = 5.76.
  expect(paramsOf(search).findIndex(({ x }) => x !== 0.5)).toBe(6);
});
