import { expect, test } from 'vitest';
import { choice, float, InputError, int, ordered } from '../../src/browser.ts';
import { shares } from '../../src/space/parameters.ts';
import { checkSpace } from '../../src/space/check.ts';
import { mixed } from './spaces.js';

const many = (n) => Array.from({ length: n }, (_, i) => i);

test('a space survives JSON', () => {
  expect(checkSpace(JSON.parse(JSON.stringify(mixed)))).toStrictEqual(checkSpace(mixed));
});

test('spelling out a default changes nothing', () => {
  expect(checkSpace({ x: int(1, 5, { step: 1, log: false }) })).toStrictEqual(
    checkSpace({ x: int(1, 5) }),
  );
});

const circle = {};
circle.self = circle;

test.each([
  [{}, 'at least one parameter'],
  [{ x: float(1, 0) }, 'x: low must not be above high, got 1 and 0. Try float(0, 1).'],
  [
    { x: float(0, 1, { log: true }) },
    'x: a log range must start above 0, got 0. Try float(0.000001, 1',
  ],
  [{ x: float(0, NaN) }, 'x: high must be a finite number, got NaN'],
  [{ x: float('0', 1) }, "x: low must be a finite number, got '0'"],
  [{ x: float(0, 1, { lgo: true }) }, "x: unknown option 'lgo'"],
  [{ x: float(0, 1, { steps: 1 }) }, "Did you mean 'step'?"],
  [{ x: float(1, 2, { log: 'yes' }) }, 'log must be true or false'],
  [{ x: float(0, 1, { step: 0 }) }, 'x: step must be a number above 0'],
  [{ x: float(0, 1, { step: 0.3 }) }, 'do not reach 1. End the range at 0.9 or 1.2.'],
  [{ x: float(0, 1, { step: 1e-15 }) }, 'too many to tell apart'],
  [{ x: int(0, 2.5) }, 'x: int needs whole numbers, got 2.5'],
  [{ x: choice([]) }, 'x: choice needs a list of at least one value'],
  [{ x: choice('ab') }, "got 'ab'"],
  [{ x: ordered([1, 2, 1]) }, 'x: 1 is listed twice'],
  [{ x: choice([[Math.sin]]) }, 'look the real values up by name'],
  [{ x: choice([{ at: new Date(0) }]) }, 'a list or plain object of those'],
  [{ x: choice([new Map([[1, 2]])]) }, 'a list or plain object of those'],
  [{ x: choice([[1, NaN]]) }, 'a list or plain object of those'],
  [{ x: choice([Array(2)]) }, 'a list or plain object of those'],
  [{ x: choice([circle]) }, 'a list or plain object of those'],
  [
    {
      x: choice([
        { a: 1, b: [2] },
        { b: [2], a: 1 },
      ]),
    },
    '{"b":[2],"a":1} is listed twice',
  ],
  [{ x: choice([[1, 2]]), y: int(0, 1, { when: { x: [1, 2] } }) }, 'so write [[1,2]]'],
  [{ x: float(0, 1, { log: true }) }, 'To try 0 as well, add zero: true.'],
  [{ x: float(0, 1, { zero: true }) }, 'this one starts at 0. Leave zero out.'],
  [{ x: float(1, 2, { zero: 1 }) }, 'zero must be true or false'],
  [{ x: shares(1) }, 'x: the number of shares must be a whole number from 2 to 200, got 1'],
  [{ x: shares(['a']) }, 'a list of two or more names'],
  [{ x: shares([0.5, 0.5]) }, 'a list of two or more names'],
  [{ x: shares(['a', 'a']) }, "x: 'a' is listed twice"],
  [{ x: shares(['a', '__proto__']) }, 'a share cannot be named'],
  [{ x: shares(150), y: shares(51) }, 'got 201. Each share counts as one.'],
  [{ x: shares(['a', 'b']), 'x.a': int(0, 1) }, 'x.a is also the name of a share'],
  [{ x: shares(2), y: int(0, 1, { when: { x: 1 } }) }, 'x is continuous'],
  [{ x: choice(many(10_001)) }, 'at most 10000 values'],
  [{ x: [1, 2] }, 'Try choice([1,2])'],
  [{ x: { type: 'flaot', low: 0, high: 1 } }, "x: type cannot be 'flaot'"],
  [JSON.parse('{"__proto__": {"type": "int", "low": 0, "high": 1}}'), 'cannot be named'],
  [Object.fromEntries(many(201).map((i) => [`x${i}`, float(0, 1)])), 'at most 200 parameters'],
  [{ ...mixed, x: int(0, 1, { when: { optimiser: 'sgd' } }) }, "Did you mean 'optimizer'?"],
  [{ ...mixed, x: int(0, 1, { when: { optimizer: 'SGD' } }) }, 'can never hold'],
  [{ ...mixed, x: int(0, 1, { when: { optimizer: [] } }) }, 'can never hold'],
  [{ ...mixed, x: int(0, 1, { when: { rate: 0.1 } }) }, 'rate is continuous'],
  [{ ...mixed, x: int(0, 1, { when: () => true }) }, 'when must look like'],
  [{ a: int(0, 1, { when: { b: 1 } }), b: int(0, 1, { when: { a: 1 } }) }, 'a -> b -> a'],
])('bad space %# is refused', (space, message) => {
  expect(() => checkSpace(space)).toThrow(InputError);
  expect(() => checkSpace(space)).toThrow(message);
});

test('a stray argument is not taken for options', () => {
  expect(() => float(0, 1, 0.1)).toThrow('options must be an object, got 0.1');
  expect(() => choice('a', 'b')).toThrow("choice(['a', 'b'])");
});
