import { expect, test } from 'vitest';
import { choice, float } from '../../../src/browser.ts';
import { minimize, paramsOf } from '../drive.js';

const visited = (space, budget) =>
  paramsOf(minimize({ space, budget, algorithm: 'grid' }, () => 0)).map((params) =>
    Object.values(params).join(' '),
  );

test('a budget of 9 in two ranges is the 3 × 3 grid, ends included', () => {
  expect(visited({ a: float(0, 2), b: float(1, 100, { log: true }) }, 9).sort()).toEqual(
    [0, 1, 2].flatMap((a) => [1, 10, 100].map((b) => `${a} ${b}`)),
  );
});

test('every choice gets the same share', () => {
  expect(visited({ x: float(0, 1), kind: choice([...'abcde']) }, 10).sort()).toEqual(
    [0, 1].flatMap((x) => [...'abcde'].map((kind) => `${x} ${kind}`)),
  );
});
