import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { choice, float, int, ordered } from '../../src/browser.ts';
import { anySpace, cubeOf, mixed } from './spaces.js';

const valuesOf = (parameter) => {
  const cube = cubeOf({ x: parameter });
  return [...cube.points()].map((point) => cube.decode(point).x);
};

describe('values', () => {
  test.each([
    [float(0, 0.6, { step: 0.1 }), [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6]],
    [float(-0.3, 0.3, { step: 0.15 }), [-0.3, -0.15, 0, 0.15, 0.3]],
    [float(1e-8, 4e-8, { step: 1e-8, log: true }), [1e-8, 2e-8, 3e-8, 4e-8]],
    [float(0, 1, { step: 1 / 3 }), [0, 1 / 3, 2 / 3, 1]],
    [int(-2, 4, { step: 3 }), [-2, 1, 4]],
    [int(1, 5, { log: true }), [1, 2, 3, 4, 5]],
    [float(0.5, 0.5), [0.5]],
    [int(7, 7, { log: true }), [7]],
    [ordered([64, 16]), [64, 16]],
    [choice([null, true, 'true', 1, '1']), [null, true, 'true', 1, '1']],
  ])('%j has exactly %j', (parameter, values) => {
    expect(valuesOf(parameter)).toEqual(values);
  });

  test('a log range is even in ratios', () => {
    const cube = cubeOf({
      rate: float(1e-5, 1e-1, { log: true }),
      units: int(1, 1024, { log: true }),
    });
    expect([0, 0.25, 0.5, 1].map((u) => cube.decode([u, u]).rate)).toEqual([1e-5, 1e-4, 1e-3, 0.1]);
    expect(cube.decode([0, 0]).units).toBe(1);
    expect(cube.decode([0, 0.5]).units).toBe(27);
    expect(cube.decode([0, 1]).units).toBe(1024);
  });

  test('the widest range does not overflow', () => {
    const cube = cubeOf({ x: float(-Number.MAX_VALUE, Number.MAX_VALUE) });
    expect(cube.decode([0.5])).toEqual({ x: 0 });
    expect(cube.encode({ x: Number.MAX_VALUE / 2 })[0]).toBeCloseTo(0.75);
  });

  test('any point gives a valid setting, whose own point gives it back', () => {
    const units = fc.array(fc.double({ min: 0, max: 1, noNaN: true }), {
      minLength: 5,
      maxLength: 5,
    });
    fc.assert(
      fc.property(anySpace, units, (space, point) => {
        const cube = cubeOf(space);
        const params = cube.decode(point);
        expect(cube.check('test', params)).toEqual(params);
        cube.encode(params).forEach((unit, d) => expect(unit).toBeCloseTo(cube.snap(point)[d], 9));
      }),
      { numRuns: 300 },
    );
  });
});

describe('conditions', () => {
  test('a parameter exists only while its parents, and theirs, allow it', () => {
    const cube = cubeOf({
      nesterov: choice([true, false], { when: { momentum: [0.9] } }),
      momentum: ordered([0, 0.9], { when: { optimizer: 'sgd' } }),
      optimizer: choice(['adam', 'sgd']),
    });
    expect([...cube.points()].map((point) => cube.decode(point))).toStrictEqual([
      { optimizer: 'adam' },
      { optimizer: 'sgd', momentum: 0 },
      { optimizer: 'sgd', momentum: 0.9, nesterov: true },
      { optimizer: 'sgd', momentum: 0.9, nesterov: false },
    ]);
  });
});

describe("a user's setting", () => {
  const cube = cubeOf(mixed);
  const good = { rate: 0.0123, dropout: 0.3, units: 100, batch: 32, optimizer: 'adam' };

  test('loses inactive parameters and rounding errors', () => {
    expect(cube.check('add', { ...good, dropout: 0.1 + 0.2, momentum: 0.5 })).toStrictEqual(good);
  });

  test.each([
    [{ rate: 2 }, 'rate must be a number from 0.00001 to 1, got 2'],
    [{ dropout: 0.25 }, 'in steps of 0.1, got 0.25'],
    [{ batch: '32' }, "batch must be one of 16, 32, 64, got '32'"],
    [{ optimizer: 'sgd' }, 'momentum must be a number from 0 to 0.99, got undefined'],
    [{ unit: 8 }, "unknown parameter 'unit'. Did you mean 'units'?"],
  ])('is refused with %j', (change, message) => {
    expect(() => cube.check('add', { ...good, ...change })).toThrow(message);
  });
});
