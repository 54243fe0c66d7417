import { expect, test } from 'vitest';
import { parseBudget, parseUntil } from '../../cli/budget.js';

test.each([
  ['40', 40],
  ['1e3', 1000],
  ['40 trials', 40],
  ['600steps', { steps: 600 }],
  ['2h', { seconds: 7200 }],
  ['1h30m', { seconds: 5400 }],
  ['0.5s', { seconds: 0.5 }],
  ['2h, 100', { seconds: 7200, trials: 100 }],
])('the budget %s', (typed, budget) => expect(parseBudget(typed, '--budget')).toEqual(budget));

test.each(['0', '-5', '2.5', '1.5steps', '0h', '1h30', 'ten', '2h,3h', '40,', '1,000', '2h steps'])(
  'the budget %j is refused',
  (typed) => expect(() => parseBudget(typed, '--budget')).toThrow(`got '${typed}'`),
);

test('a search goes on until a score, or until it has converged', () => {
  const read = (typed) => parseUntil(typed, '--until');
  expect(['0.95', '-2e-3', 'converged'].map(read)).toEqual([0.95, -0.002, 'converged']);
  for (const typed of ['', '95%', 'Infinity']) expect(() => read(typed)).toThrow('--until must');
});
