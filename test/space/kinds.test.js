import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { choice, createSearch, float, int, ordered, shares } from '../../src/browser.ts';
import { edgesOf } from '../../src/space/edges.ts';
import { roundSetting } from '../../src/space/round.ts';
import { textOf } from '../../src/space/values.ts';
import { median, minimize, paramsOf, seeds } from '../search/drive.js';
import { cubeOf } from './spaces.js';

const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
const ALGORITHMS = ['guided', 'stosoo', 'soo', 'random', 'grid'];

describe('lists and objects', () => {
  const space = () => ({
    widths: ordered([[], [64], [64, 32]]),
    schedule: choice([{ kind: 'flat' }, { kind: 'steps', at: [3, 6] }]),
    skip: choice([true, false], { when: { widths: [[64, 32]] } }),
  });

  test('are known by their content', () => {
    const search = createSearch({ space: space(), direction: 'minimize', budget: 5 });
    search.add({ widths: [64], schedule: { kind: 'steps', at: [3, 6] } }, 1);
    search.add({ widths: [64], schedule: { at: [3, 6], kind: 'steps' }, skip: true }, 1);
    expect(search.best().count).toBe(2);
    expect(() => search.add({ widths: '[64]', schedule: { kind: 'flat' } }, 1)).toThrow(
      "widths must be one of [], [64], [64,32], got '[64]'",
    );
  });

  test.each(ALGORITHMS)('cannot be changed in a %s search by whoever holds them', (algorithm) => {
    const spoil = ({ widths, schedule }) => (widths.push(1), (schedule.at ??= []).push(1), true);
    const given = space();
    const options = { direction: 'minimize', budget: 8, noise: 'none', seed: 1, algorithm };
    const search = createSearch({ ...options, space: given, constraint: spoil });
    given.widths.values[1].push(1);
    for (let trial; (trial = search.ask());) {
      search.tell(trial, -sum(trial.params.widths));
      for (const { params } of [trial, search.best(), ...search.trials()]) spoil(params);
    }
    const clean = minimize({ ...options, space: space() }, ({ widths }) => -sum(widths));
    expect(paramsOf(search)).toEqual(paramsOf(clean));
    expect(search.best().params.widths).toEqual([64, 32]);
  });

  test('are written as JSON, and text as it is', () => {
    expect(['a "b"', null, 1e-7].map((value) => textOf(value))).toEqual(['a "b"', 'null', '1e-7']);
    fc.assert(
      fc.property(fc.array(fc.jsonValue()), (value) => textOf(value) === JSON.stringify(value)),
      { seed: 1 },
    );
    expect(textOf({ a: [1 / 3] }, (number) => number.toFixed(1))).toBe('{"a":[0.3]}');
  });
});

describe('a range that holds 0 as well', () => {
  const l2 = float(1e-6, 1e-2, { log: true, zero: true });

  test('has nothing between 0 and its low end, and is even in ratios above', () => {
    const cube = cubeOf({ l2 });
    const units = [0, 0.11, 1 / 9, 5 / 9, 1];
    expect(units.map((unit) => cube.decode([unit]).l2)).toEqual([0, 0, 1e-6, 1e-4, 1e-2]);
    expect(cube.snap([0.1])).toEqual(cube.encode({ l2: 0 }));
    expect(() => cube.check('add', { l2: 1e-7 })).toThrow('must be 0 or a number from 0.000001');
    expect([0, 1].map((unit) => edgesOf(cube, [unit]).length)).toEqual([0, 1]);
  });

  test.each([
    [int(2, 5, { log: true, zero: true }), [0, 2, 3, 4, 5]],
    [float(0.1, 0.3, { step: 0.1, zero: true }), [0, 0.1, 0.2, 0.3]],
    [float(0.5, 0.5, { zero: true }), [0, 0.5]],
  ])('%j has exactly %j', (x, values) => {
    const cube = cubeOf({ x });
    expect([...cube.points()].map((point) => cube.decode(point).x)).toEqual(values);
  });

  test.each(ALGORITHMS)('lets a %s search find 0, and go on from there', (algorithm) => {
    const options = { space: { l2 }, budget: 60, noise: 'none', algorithm };
    const search = minimize(options, (params) => params.l2 ** 0.1);
    expect(search.best().params).toEqual({ l2: 0 });
    expect(new Set(paramsOf(search).map((params) => params.l2)).size).toBe(60);
  });
});

describe('shares', () => {
  const points = fc.array(fc.double({ min: 0, max: 1, noNaN: true }), {
    minLength: 2,
    maxLength: 30,
  });

  test('sum to 1 at any point, rounded or not, and pass their own check', () => {
    fc.assert(
      fc.property(points, (point) => {
        const cube = cubeOf({ w: shares(point.length) });
        for (const params of [cube.decode(point), roundSetting(cube, point)]) {
          expect(sum(params.w)).toBeCloseTo(1, 12);
          expect(Math.min(...params.w)).toBeGreaterThanOrEqual(0);
          expect(cube.check('test', params)).toEqual(params);
        }
        const snapped = cube.snap(point);
        cube
          .encode(cube.decode(point))
          .forEach((unit, d) => expect(unit).toBeCloseTo(snapped[d], 9));
      }),
      { seed: 1 },
    );
  });

  test('start equal, under their names, and only while their condition holds', () => {
    const cube = cubeOf({
      mix: shares(['a', 'b', 'c', 'd'], { when: { on: true } }),
      on: choice([false, true]),
    });
    expect(cube.decode(cube.centre).mix).toEqual({ a: 0.25, b: 0.25, c: 0.25, d: 0.25 });
    expect(cube.decode([1, 0, 0, 0, 0])).toEqual({ on: false });
    expect(cube.check('add', { on: false, mix: 'ignored' })).toEqual({ on: false });
  });

  test('make room for one that is held', () => {
    const cube = cubeOf({ w: shares(3) });
    const point = cube.encode({ w: [0.2, 0.2, 0.6] }).with(0, cube.axes[0].unitOf(0.6));
    expect(cube.decode(cube.snap(point, [0]))).toEqual({ w: [0.6, 0.1, 0.3] });
  });

  test.each([
    [{ a: 0.33, b: 0.66 }, 'must sum to 1, but {"a":0.33,"b":0.66} sum to 0.99. Divide each'],
    [{ a: 1 }, 'mix must be an object with a number from 0 to 1 for each of a, b, got {"a":1}'],
    [{ a: 0.5, b: 0.5, c: 0 }, 'for each of a, b'],
    [{ a: 1.5, b: -0.5 }, 'from 0 to 1'],
    [[0.5, 0.5], 'must be an object'],
    [undefined, 'got undefined'],
  ])('%j are refused', (mix, message) => {
    expect(() => cubeOf({ mix: shares(['a', 'b']) }).check('add', { mix })).toThrow(message);
  });

  test.each(ALGORITHMS)('are all different in a %s search of exact scores', (algorithm) => {
    const options = { space: { w: shares(3) }, budget: 40, noise: 'none', algorithm };
    const tried = paramsOf(minimize(options, ({ w }) => Math.abs(w[0] - 0.6) + w[2]));
    expect(new Set(tried.map(({ w }) => w.map((share) => share.toFixed(9)).join())).size).toBe(40);
  });

  test('ten are tuned far better than by chance', () => {
    const wanted = [0.02, 0, 0.3, 0.05, 0, 0.13, 0.1, 0, 0.15, 0.25];
    const gap = ({ w }) => Math.hypot(...w.map((share, i) => share - wanted[i]));
    const regret = (algorithm) =>
      median(
        seeds(3).map((seed) =>
          gap(
            minimize({ space: { w: shares(10) }, budget: 60, seed, algorithm }, gap).best().params,
          ),
        ),
      );
    expect(regret('guided')).toBeLessThan(regret('random') / 2);
  });
});
