import { expect, test, vi } from 'vitest';
import { StepReporter } from '../../../tuners/command/steps.js';

test('a value that may be the last is never grounds for stopping', async () => {
  const report = vi.fn(async () => false);
  const reporter = new StepReporter({ report }, 0, vi.fn());
  for (const value of [0.9, NaN, 0.5]) reporter.add(value);
  expect(await reporter.finish(true)).toBe(false);
  expect(report.mock.calls).toEqual([
    [1, 0.9, {}],
    [2, 0.5, { lastStep: 2 }],
  ]);
});

test('a step that every trial gets past is reported at once', async () => {
  const report = vi.fn(async () => true);
  const stop = vi.fn();
  const reporter = new StepReporter({ report }, 5, stop);
  reporter.add(0.9);
  await vi.waitFor(() => expect(stop).toHaveBeenCalled());
  reporter.add(0.8);
  expect(await reporter.finish(false)).toBe(true);
  expect(report).toHaveBeenCalledTimes(1);
});

test('a report that cannot be stored ends the program and is thrown', async () => {
  const stop = vi.fn();
  const reporter = new StepReporter({ report: () => Promise.reject(new Error('full')) }, 5, stop);
  reporter.add(0.9);
  await expect(reporter.finish(true)).rejects.toThrow('full');
  expect(stop).toHaveBeenCalled();
});
