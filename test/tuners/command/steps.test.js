import { expect, test, vi } from 'vitest';
import { StepReporter } from '../../../tuners/command/steps.js';

function reporterOf(report, terms) {
  const stop = vi.fn();
  const scoreOf = async ({ value }) => value;
  const reporter = new StepReporter(
    { report },
    { mayStop: true, sureSteps: 0, scoreOf, stop, ...terms },
  );
  const add = (step, value, more) => reporter.add({ step, quantity: { value }, ...more });
  return { reporter, add, stop };
}

test('a value that may be the last is never grounds for stopping', async () => {
  const report = vi.fn(async () => false);
  const { reporter, add } = reporterOf(report);
  [0.9, NaN, 0.5].forEach((value, index) => add(index + 1, value));
  expect(await reporter.finish(true)).toBe(false);
  expect(report.mock.calls).toEqual([
    [1, 0.9, {}],
    [3, 0.5, { lastStep: 3 }],
  ]);
});

test.each([
  ['every trial gets past', { sureSteps: 5 }, {}],
  ['is short of the printed total', {}, { lastStep: 5 }],
  ['another has followed', {}, { followed: true }],
])('a step that %s is reported at once', async (_, terms, point) => {
  const report = vi.fn(async () => true);
  const { reporter, add, stop } = reporterOf(report, terms);
  add(1, 0.9, point);
  await vi.waitFor(() => expect(stop).toHaveBeenCalled());
  add(2, 0.8, point);
  expect(await reporter.finish(false)).toBe(true);
  expect(report.mock.calls).toEqual([[1, 0.9, { lastStep: point.lastStep }]]);
});

test('a long curve is thinned, and keeps its end', async () => {
  const report = vi.fn(async () => false);
  const { reporter, add } = reporterOf(report, { mayStop: false });
  for (let step = 1; step <= 100_000; step++) add(step, 1 / step);
  await reporter.finish(true);
  expect(report.mock.calls.length).toBeLessThan(600);
  expect(report.mock.calls[199]).toEqual([200, 1 / 200, { mayStop: false }]);
  expect(report.mock.lastCall).toEqual([100_000, 1e-5, { lastStep: 100_000, mayStop: false }]);
});

test('a report that cannot be stored ends the program and is thrown', async () => {
  const { reporter, add, stop } = reporterOf(() => Promise.reject(new Error('full')));
  add(1, 0.9);
  await expect(reporter.finish(true)).rejects.toThrow('full');
  expect(stop).toHaveBeenCalled();
});
