import { describe, expect, test } from 'vitest';
import { choice, float } from '../../../src/browser.ts';
import {
  factorRows,
  invert,
  rowStart,
  solveLower,
  solveUpper,
} from '../../../src/search/model/cholesky.ts';
import { dataOf, JITTER } from '../../../src/search/model/data.ts';
import { decayOf } from '../../../src/search/model/decay.ts';
import { negativeLogPosterior } from '../../../src/search/model/fit.ts';
import { GaussianProcess } from '../../../src/search/model/gaussian-process.ts';
import { priorMode } from '../../../src/search/model/hyperparameters.ts';
import { Kernel } from '../../../src/search/model/kernel.ts';
import { minimize } from '../../../src/search/model/lbfgs.ts';
import { cdf, logCdf, logExpectedGain } from '../../../src/search/model/normal.ts';
import { LASTING_NOISE } from '../../../src/search/model/stage-kernel.ts';
import { warpsOf } from '../../../src/search/model/warp.ts';
import { randomFor } from '../../../src/search/random.ts';
import { cubeOf } from '../../space/spaces.js';

const random = randomFor(1);
const range = (n) => Array.from({ length: n }, (_, i) => i);
const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const near = (values, digits = 8) => values.map((value) => expect.closeTo(value, digits));

/** Gauss-Jordan elimination, which shares nothing with the code under test. */
function solve(A, b) {
  const rows = A.map((row, i) => [...row, b[i]]);
  for (const i of range(b.length)) {
    rows[i] = rows[i].map((value) => value / rows[i][i]);
    for (const r of range(b.length))
      if (r !== i) rows[r] = rows[r].map((value, j) => value - rows[r][i] * rows[i][j]);
  }
  return rows.map((row) => row.at(-1));
}

describe('the normal distribution', () => {
  test('matches its tables', () => {
    expect([-3, -1, 0, 2.4, 2.6].map(cdf)).toEqual(
      near([0.001349898, 0.158655254, 0.5, 0.991802464, 0.995338812]),
    );
    expect(logCdf(-40)).toBeCloseTo(-804.608442, 5);
  });

  test.each([1, 0, -2.4, -2.6, -8])('expected gain at a mean of %d matches integration', (mean) => {
    const terms = range(20_000).map(
      (i) => ((i + 0.5) / 2000) * Math.exp(-(((i + 0.5) / 2000 - mean) ** 2) / 2),
    );
    const integral = terms.reduce((a, b) => a + b) / 2000 / Math.sqrt(2 * Math.PI);
    expect(logExpectedGain(3 * mean, 3)).toBeCloseTo(Math.log(3 * integral), 4);
  });
});

test('the quick exponential matches Math.exp', () => {
  const errors = range(5000).map((i) => Math.abs(decayOf(i / 111) - Math.exp(-i / 111)));
  expect(Math.max(...errors)).toBeLessThan(1e-15);
});

describe('Cholesky', () => {
  const packed = (A) => Float64Array.from(A.flatMap((row, i) => row.slice(0, i + 1)));

  test.each([1, 2, 7, 12])('solves and inverts %i rows, whole or row by row', (n) => {
    const roots = range(n).map(() => range(n + 2).map(() => random() - 0.5));
    const A = roots.map((a) => roots.map((b) => dot(a, b)));
    const [L, grown] = [packed(A), packed(A)];
    factorRows(L, 0, n);
    for (const i of range(n)) factorRows(grown, i, i + 1);
    expect(grown).toEqual(L);

    const sides = range(6).map(() => range(n).map(() => random()));
    const x = Float64Array.from(sides.flat());
    solveLower(L, n, x, 6);
    for (const c of range(6)) solveUpper(L, n, x.subarray(c * n, (c + 1) * n));
    expect([...x]).toEqual(
      near(
        sides.flatMap((side) => solve(A, side)),
        6,
      ),
    );

    const inverse = new Float64Array(rowStart(n));
    invert(L, n, inverse, new Float64Array(n * n).fill(NaN));
    expect([...inverse]).toEqual(
      near(
        [
          ...packed(
            range(n).map((i) =>
              solve(
                A,
                range(n).map((j) => +(i === j)),
              ),
            ),
          ),
        ],
        6,
      ),
    );
  });

  test('stays finite on a singular matrix', () => {
    const L = new Float64Array(rowStart(50)).fill(1);
    factorRows(L, 0, 50);
    expect(L.every(Number.isFinite)).toBe(true);
  });
});

test('L-BFGS finds the end of a curved valley', () => {
  const rosenbrock = ([x, y], gradient) => {
    gradient[0] = -4000 * x * (y - x * x) - 200 * (1 - x);
    gradient[1] = 2000 * (y - x * x);
    return 1000 * (y - x * x) ** 2 + 100 * (1 - x) ** 2;
  };
  expect(minimize(rosenbrock, [-1.2, 1], 100).x).toEqual(near([1, 1], 1));
});

describe('the Gaussian process', () => {
  const cube = cubeOf({ a: float(0, 1), b: choice([1, 2, 3]), c: float(0, 1) });
  const draw = () => cube.snap(range(3).map(() => random()));
  const points = range(11).map(draw);
  const observations = points.map((point, i) => ({
    point,
    reward: -Math.exp(Math.sin(5 * point[0]) + point[1] * point[2]),
    count: 1 + (i % 3),
    scatter: (i % 3) / 20,
  }));
  const evidence = {
    observations,
    exact: false,
    warps: warpsOf(observations.map(({ reward }) => reward)),
  };
  const data = dataOf(evidence, evidence.warps(0));
  const theta = priorMode(cube).map((value) => value + random() - 0.5);
  const kernel = new Kernel(cube, theta);

  function k(p, q) {
    const [a, b, c] = theta.slice(-3).map(Math.exp);
    const squares = [
      ((p[0] - q[0]) / a) ** 2,
      (p[1] === q[1] ? 0 : 0.5) / b ** 2,
      ((p[2] - q[2]) / c) ** 2,
    ];
    const s = Math.sqrt(5 * (squares[0] + squares[1] + squares[2]));
    const effects = squares.reduce((sum, square) => sum + 1 / (1 + 1.5 * square) / 3, 0);
    return (
      kernel.smooth * (1 + s + (s * s) / 3) * Math.exp(-s) +
      kernel.additive * effects +
      kernel.rough * Math.exp(-kernel.rate * s)
    );
  }

  // Glimpses of three complete runs, and of two that were stopped.
  const glimpses = [...points.slice(0, 3), draw(), draw()].flatMap((point, i) =>
    [4 + i, 13].map((stage) => ({
      point,
      stage,
      reward: -stage / 5 - random(),
      count: 1,
      scatter: 0,
    })),
  );
  const staged = { ...evidence, observations: [...observations, ...glimpses], curves: {} };
  const stagedTheta = priorMode(cube, true).map((value, h) => theta[h] ?? value + random() - 0.5);

  test('forecasts a run as the textbook does from all the glimpses at once', () => {
    const kernel = new Kernel(cube, stagedTheta);
    const data = dataOf(staged, evidence.warps(0));
    const point = draw();
    const own = [8, 14].map((stage) => ({ point, stage, count: 1 }));
    const covariance = (a, b) => {
      const [link, common, drift] = kernel.stages.between(a.stage ?? 0, b.stage ?? 0);
      const inRun = a.point === b.point && a.count && b.count;
      const noise = ((a === b ? 1 : LASTING_NOISE) * kernel.noise) / Math.max(a.count, b.count);
      return k(a.point, b.point) * link + common + (inRun ? drift + noise : 0);
    };
    const matrixOf = (rows) => rows.map((a) => rows.map((b) => covariance(a, b)));
    const ones = staged.observations.map(() => 1);
    const evenly = solve(matrixOf(staged.observations), ones);
    const constant = dot(evenly, data.targets) / dot(evenly, ones);
    const posterior = (rows, targets) => {
      const across = rows.map((row) => covariance(row, { point }));
      const weights = solve(matrixOf(rows), across);
      return {
        mean: expect.closeTo(
          constant +
            dot(
              weights,
              targets.map((y) => y - constant),
            ),
          4,
        ),
        sd: expect.closeTo(Math.sqrt(k(point, point) - dot(weights, across)), 4),
      };
    };
    expect(new GaussianProcess(kernel, data).forecast(point, [8, 14], [0.3, -1])).toEqual({
      before: posterior(staged.observations, [...data.targets]),
      after: posterior([...staged.observations, ...own], [...data.targets, 0.3, -1]),
    });
  });

  test.each([
    ['final scores', evidence, theta],
    ['curves', staged, stagedTheta],
  ])('has the gradient that finite differences give, on %s', (_, evidence, theta) => {
    const f = negativeLogPosterior(cube, evidence);
    const at = (h, step) => f(theta.with(h, theta[h] + step), [...theta]);
    const gradient = [...theta];
    f(theta, gradient);
    expect(gradient).toEqual(
      near(
        theta.map((_, h) => (at(h, 1e-5) - at(h, -1e-5)) / 2e-5),
        3,
      ),
    );
  });

  test('has the textbook posterior', () => {
    const K = points.map((p, i) =>
      points.map((q, j) => k(p, q) + (i === j ? kernel.noise * data.noiseShare[i] + JITTER : 0)),
    );
    const process = new GaussianProcess(kernel, data);
    const ones = points.map(() => 1);
    const constant = dot(solve(K, ones), data.targets) / dot(solve(K, ones), ones);
    const queries = range(21).map(draw);
    const weights = queries.map((q) =>
      solve(
        K,
        points.map((p) => k(p, q)),
      ),
    );
    const covariance = queries.map((a, i) =>
      queries.map(
        (b) =>
          k(a, b) -
          dot(
            weights[i],
            points.map((p) => k(p, b)),
          ),
      ),
    );

    const predictions = process.predict(queries);
    expect(predictions.map(({ mean }) => mean)).toEqual(
      near(
        weights.map(
          (w) =>
            constant +
            dot(
              w,
              Array.from(data.targets, (y) => y - constant),
            ),
        ),
      ),
    );
    expect(predictions.map(({ sd }) => sd * sd)).toEqual(near(covariance.map((row, i) => row[i])));
    expect(process.means(queries)).toEqual(near(predictions.map(({ mean }) => mean)));
    expect(process.means(points)).toEqual(near(process.predict(points).map(({ mean }) => mean)));
    expect(process.covariance(queries)).toEqual(covariance.map((row) => near(row)));
  });

  test('an expected run shrinks the uncertainty and leaves the mean', () => {
    const process = new GaussianProcess(kernel, data, { room: 1 });
    const point = draw();
    const [before] = process.predict([point]);
    process.expect(point, kernel.noise);
    const [after] = process.predict([point]);
    expect(after.mean).toBe(before.mean);
    expect(after.sd ** -2).toBeCloseTo(before.sd ** -2 + 1 / kernel.noise, 5);
  });
});

describe('the warp', () => {
  const rewards = [-0.1, -0.11, -0.13, -0.2, -0.5, -2.3, -1e30];
  const warp = warpsOf(rewards)(0.5);

  test('keeps the good scores apart beside a diverged one', () => {
    const targets = rewards.map(warp.forward);
    expect(dot(targets, targets) / rewards.length).toBeCloseTo(1, 10);
    expect(targets[0] - targets[5]).toBeGreaterThan(0.5);
  });

  test.each([0, -0.1, -0.3, -1e9, -1e31])('is undone at %d', (reward) => {
    expect(warp.back(warp.forward(reward)) / (reward || 1)).toBeCloseTo(reward ? 1 : 0, 6);
  });

  test('knows its slope', () => {
    expect(warp.slope(-0.3)).toBeCloseTo(
      (warp.forward(-0.29999) - warp.forward(-0.30001)) / 2e-5,
      6,
    );
  });
});
