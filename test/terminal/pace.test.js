import { expect, test } from 'vitest';
import { Pace } from '../../src/terminal/pace.js';

const trials = (spent, budget = Infinity) => ({ unit: 'trials', spent, budget });
const steps = (spent) => ({ unit: 'steps', spent, budget: 600 });
const seconds = (spent) => ({ unit: 'seconds', spent, budget: 7200 });

test("the time left goes by this run's pace, and counts down until a trial is late", () => {
  const pace = new Pace([trials(10, 20)]);
  expect(pace.secondsLeft([trials(10, 20)], 5, 1)).toBe(Infinity);
  const left = [20, 24, 90].map((elapsed) => pace.secondsLeft([trials(12, 20)], elapsed, 1));
  expect(left).toEqual([80, 76, 70]);
});

test('the nearest limit decides', () => {
  const pace = new Pace([trials(0, 1000), steps(0)]);
  expect(pace.secondsLeft([trials(2, 1000), steps(100)], 50, 1)).toBe(250);
});

test('seconds are shared among the workers here, and among those elsewhere', () => {
  const pace = new Pace([trials(0), seconds(0)]);
  expect(pace.secondsLeft([trials(0), seconds(0)], 0, 4)).toBe(1800);
  expect(pace.secondsLeft([trials(3), seconds(800)], 100, 4)).toBe(800);
});
