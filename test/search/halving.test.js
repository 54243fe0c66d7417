import { expect, test } from 'vitest';
import { createSearch, float, ordered } from '../../src/index.js';

const start = (change) =>
  createSearch({
    space: { x: float(0, 1) },
    direction: 'minimize',
    budget: 100,
    seed: 1,
    algorithm: 'random',
    earlyStopping: { grace: 3, reduction: 3 },
    ...change,
  });

/** Reports a score, or a function's, at each step. Returns the step at which the trial was stopped, if it was. */
function run(search, score, { steps = 30, trial = search.ask() } = {}) {
  const scoreAt = typeof score === 'function' ? score : () => score;
  for (let step = 1; step <= steps; step++) {
    if (search.report(trial, step, scoreAt(step), { lastStep: steps })) return step;
  }
  search.tell(trial, scoreAt(steps));
  return undefined;
}

/** A search whose first three trials ran to the end with the scores 1, 2 and 3. */
function withField(change) {
  const search = start(change);
  for (const score of [1, 2, 3]) expect(run(search, score)).toBeUndefined();
  return search;
}

test.each(['minimize', 'maximize'])(
  'the best third goes on, then the best ninth, to %s',
  (direction) => {
    const search = start({ direction });
    const sign = direction === 'minimize' ? 1 : -1;
    const stops = [10, 20, 30, 40, 15, 12, 5].map((score) => run(search, sign * score));
    // 15 is second of five, with one place at step 3. 12 is second of six: two places, then one.
    expect(stops).toEqual([undefined, undefined, undefined, 3, 3, 9, undefined]);
  },
);

test.each([
  [{ reduction: 3 }, 4],
  [{ grace: 10, reduction: 3 }, 10],
  [{ grace: 1, reduction: 2 }, 1],
  [{ reduction: 4 }, undefined],
  [false, undefined],
])('with earlyStopping %o, a poor fourth trial stops at step %s', (earlyStopping, step) => {
  const search = start({ earlyStopping });
  for (const score of [3, 2, 1]) run(search, score);
  expect(run(search, 9)).toBe(step);
});

test('ties go on, and so does a trial at its last step', () => {
  const search = start();
  for (let i = 0; i < 6; i++) expect(run(search, 1)).toBeUndefined();
  expect(run(search, 9, { steps: 3 })).toBeUndefined();
});

test.each([
  [30, undefined],
  [60, 27],
])('of %i steps, a trial that falls behind late stops at step %s', (steps, expected) => {
  const search = start();
  for (const score of [1, 2, 3]) run(search, score, { steps });
  expect(run(search, (step) => (step < 20 ? 0 : 9), { steps })).toBe(expected);
});

test('a comparison that a report jumps over is made at that report', () => {
  const search = withField();
  expect(search.report(search.ask(), 5, 9)).toBe(true);
});

test('a stopped trial keeps its curve, takes no score and is not the best', () => {
  const search = withField();
  run(search, 9);
  search.tell(4, -100);
  const curve = [1, 2, 3].map((step) => ({ step, score: 9 }));
  expect(search.trials()[3]).toMatchObject({ state: 'stopped', score: undefined, curve });
  expect(search.best().trialIds).not.toContain(4);
});

test('a loop that ignores the advice and runs to the end keeps its score', () => {
  const search = withField();
  const trial = search.ask();
  for (let step = 1; step <= 30; step++) search.report(trial, step, 9);
  search.tell(trial, 8);
  expect(search.trials()[3]).toMatchObject({ state: 'complete', score: 8 });
});

test('a queued setting runs to the end', () => {
  const search = withField();
  search.queue({ x: 0.5 });
  expect(run(search, 9)).toBeUndefined();
});

test('replicates run to the end, however they begin', () => {
  const search = start({ space: { x: ordered([1, 2, 3]) }, algorithm: { name: 'stosoo', k: 3 } });
  let replicates = 0;
  for (let trial; (trial = search.ask()) && trial.id < 10;) {
    replicates += trial.replicate;
    expect(run(search, trial.id, { trial })).toBeUndefined();
  }
  expect(replicates).toBeGreaterThan(3);
});

test('NaN fails a trial at once', () => {
  const search = start();
  expect(run(search, NaN)).toBe(1);
  expect(search.trials()[0].state).toBe('failed');
});
