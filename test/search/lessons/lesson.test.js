import { describe, expect, test } from 'vitest';
import { choice, float, int, ordered, shares } from '../../../src/browser.ts';
import { defineSearch } from '../../../src/search/definition.ts';
import { lessonsFrom } from '../../../src/search/lessons/lesson.ts';
import { placeOf } from '../../../src/search/lessons/place.ts';
import { Surface } from '../../../src/search/lessons/surface.ts';
import { cubeOf } from '../../space/spaces.js';

const space = { x: float(0, 1), y: float(0, 1) };
const learn = (teachers, options) =>
  lessonsFrom(defineSearch({ space, direction: 'minimize', budget: 9, ...options }), teachers);
const lessonOf = (trials, options) => learn([{ trials }], options)[0];
const along = (xs, more) => xs.map((x) => ({ params: { x, y: 1 - x }, score: x, ...more?.(x) }));
const firsts = ({ points }) => points.map(([x]) => x);

test.each([
  [float(0, 1), 1.5, 1.5],
  [float(0, 1), -1e300, -2],
  [float(1e-2, 1, { log: true }), 1e-3, -0.5],
  [float(1e-2, 1, { log: true }), 0, -0.1],
  [float(1e-2, 1, { log: true, zero: true }), 1e-9, 1 / 18],
  [int(1, 4), 2.5, 0.5],
  [ordered([64, 32, 16]), 24, 2 / 3],
  [ordered(['s', 'm']), 'l', undefined],
  [float(0, 1), '0.5', undefined],
  [choice([[1], [2]]), [2], 0.75],
  [choice(['a', 'b']), 'c', -1],
])('along %j, %j lies at %j', (x, value, unit) => {
  expect(placeOf(cubeOf({ x }).axes[0], value)).toEqual(unit && expect.closeTo(unit, 9));
});

describe('a lesson', () => {
  const trials = along([0.9, 0.1, 0.4, 0.6]);

  test("is the same whatever the scores' unit, offset and direction", () => {
    const accuracies = trials.map((trial) => ({ ...trial, score: 7 - 1e6 * trial.score }));
    const objectives = [{ name: 'accuracy', direction: 'maximize' }];
    expect(learn([{ trials: accuracies, objectives }])).toEqual([lessonOf(trials)]);
    expect(firsts(lessonOf(trials))).toEqual([0.1, 0.4, 0.6, 0.9]);
    expect(firsts(lessonOf(trials, { direction: 'maximize' }))).toEqual([0.9, 0.6, 0.4, 0.1]);
  });

  test("goes by this search's objective where the other study measured it", () => {
    const measured = along([0.1, 0.9], (x) => ({ metrics: { speed: x } }));
    const goal = { direction: undefined, objectives: { speed: 'maximize' } };
    const theirs = [{ name: 'loss', direction: 'minimize' }];
    expect(firsts(learn([{ trials: measured, objectives: theirs }], goal)[0])).toEqual([0.9, 0.1]);
  });

  test('ranks stopped trials behind, failed ones last, and leaves the others out', () => {
    const other = (x, state, more) => ({ params: { x, y: x }, state, ...more });
    const lesson = lessonOf([
      ...along([0.1, 0.4, 0.9]),
      other(0.2, 'stopped', { curve: [{ step: 1, score: 0 }] }),
      other(0.3, 'failed'),
      other(0.5, 'running'),
      other(0.6, 'retracted', { score: 0 }),
    ]);
    expect(firsts(lesson)).toEqual([0.1, 0.4, 0.2, 0.9, 0.3]);
  });

  test('covers only the parameters that both studies vary', () => {
    const wider = trials.map(({ params, score }) => ({
      params: { x: params.x, y: 0.3, z: score, mix: { a: score, b: 1 - score } },
      score,
    }));
    const more = { space: { w: int(1, 9), ...space, mix: shares(['b', 'c']) } };
    expect(lessonOf(wider, more).axes).toEqual([1, 3]);
  });

  test('of a long study is short, and keeps its best and its worst', () => {
    const lesson = lessonOf(along(Array.from({ length: 5001 }, (_, i) => i / 5000)));
    expect(lesson.trials).toBe(5001);
    expect(JSON.stringify(lesson).length).toBeLessThan(2500);
    expect([0, 1, 79].map((i) => firsts(lesson)[i])).toEqual([0, 0.0002, 1]);
  });

  test('tells choices apart as the study did, though their places are rounded', () => {
    const options = { space: { c: choice(['a', 'b', 'c']) } };
    const runs = [...'abcabc'].map((c) => ({ params: { c }, score: { a: 1, b: 2, c: 0 }[c] }));
    const cube = cubeOf(options.space);
    const heights = new Surface(cube, lessonOf(runs, options)).at([...cube.points()]);
    expect(heights[2]).toBeCloseTo(0);
    expect(heights[0]).toBeLessThan(-1);
    expect(heights[1]).toBeLessThan(heights[0]);
  });
});

test.each(
  [
    [[{ trials: { params: {}, score: 1 } }], /learnFrom\[0\] must be a list of trials/],
    [[{ trials: [{ x: 1 }] }], /each with params and a score, got {"x":1}/],
    [[{ name: 'may', trials: [] }], /learnFrom: 'may' has no two different scores/],
    [[{ trials: along([0.1, 0.2], () => ({ score: 1 })) }], /no two different scores/],
    [[{ trials: along([1, 2], (X) => ({ params: { X } })) }], /none of .* x, y. One .* {"X":1}/],
    [Array(21).fill({ trials: along([0, 1]) }), /at most 20 studies, got 21/],
    [[{ trials: along([0, 1]) }], /needs the default algorithm/, { algorithm: 'random' }],
  ].map(([teachers, message, options]) => [message, teachers, options]),
)('refuses with %s', (message, teachers, options) => {
  expect(() => learn(teachers, options)).toThrow(message);
});
