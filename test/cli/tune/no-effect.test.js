import { expect, test } from 'vitest';
import { noEffectWarning } from '../../../cli/tune/no-effect.js';
import { project } from '../driver.js';

const GRID = [1, 2, 3].flatMap((a) => [1, 2, 3].map((b) => ({ a, b })));
const warningFor = (score, settings = GRID) =>
  noEffectWarning(
    settings.map((params, id) => ({ state: 'complete', params, score: score(params, id) })),
  );

test('names the parameters that the score ignores', () => {
  expect(warningFor(({ a }) => a)).toMatch(/^b has had no effect in 9 trials/);
  expect(warningFor(() => 0.5)).toMatch(/^a and b have had no effect/);
});

test.each([
  ['a plateau', ({ a, b }) => Math.min(a + b, 4)],
  ['a parameter that matters only at times', ({ a, b }) => (a === 3 ? 10 * b : a)],
  ['noise', (_, id) => id / 7],
  ['three equal scores', () => 0.1, GRID.slice(0, 3)],
  ['repeats of one setting', () => 0.1, Array(6).fill(GRID[0])],
])('is silent about %s', (_, score, settings) => {
  expect(warningFor(score, settings)).toBeUndefined();
});

test('a program that ignores its arguments gets one warning, long before the end', async () => {
  const { stderr } = await project().run(
    ...['tune', '--param', 'lr=float(0,1)', '--minimize', 'loss', '--algorithm', 'random'],
    ...['--budget', 6, '--', 'sh', '-c', 'echo loss: 0.3', 'train', '{lr}'],
  );
  expect(stderr).toMatch(
    /#4 .*\nWarning: lr has had no effect in 4 trials.*\n.*#5 .*\n.*#6 .*\n\n$/,
  );
});
