import { describe, expect, test, vi } from 'vitest';
import { createSearch, float } from '../../src/browser.ts';
import { ALGORITHMS } from '../../src/search/algorithms/registry.ts';
import { median, noiseOf, seeds, train } from './drive.js';

const space = { x: float(0, 1), y: float(0, 1) };
const start = (budget, options) =>
  createSearch({ space, direction: 'minimize', budget, seed: 1, ...options });
const bowl = ({ x, y }) => (x - 0.2) ** 2 + (y - 0.7) ** 2;
const loss = (params, done, trial) => bowl(params) + 0.02 / done + noiseOf(trial, 0.01);

test.each([
  [{}, 'needs trials, steps or seconds'],
  [{ epochs: 5 }, "unknown unit 'epochs'"],
  [{ steps: 1.5 }, 'budget.steps must be a whole number'],
  [{ seconds: 0 }, 'budget.seconds must be a number above 0'],
  ['2h', '{ seconds: 7200 }'],
])('a budget of %j is refused', (budget, message) => {
  expect(() => start(budget)).toThrow(message);
});

describe('in steps', () => {
  test.each(ALGORITHMS.filter((name) => name !== 'stochastic-doo'))(
    '%s leaves less than a run unspent',
    (algorithm) => {
      const { steps, ended, progress } = train(start({ steps: 300 }, { algorithm }), loss).status();
      expect(300 - steps.spent).toSatisfy((left) => left >= 0 && left < 32);
      expect([ended.reason, progress]).toEqual(['budget', steps.spent / 300]);
    },
  );

  test('stopping buys more trials, and the leader is still run twice', () => {
    const searches = seeds(3).map((seed) => train(start({ steps: 14 * 32 }, { seed }), loss));
    expect(median(searches.map((search) => search.status().asked))).toBeGreaterThan(17);
    expect(median(searches.map((search) => search.best().count))).toBeGreaterThan(1);
  });

  test('the first limit to be reached ends the search', () => {
    expect(train(start({ steps: 1e6, trials: 4 }), loss).status().asked).toBe(4);
    expect(
      train(start({ steps: 64, trials: 40 }, { earlyStopping: false }), loss).status().asked,
    ).toBe(2);
  });

  test('running trials are counted to their ends', () => {
    const search = train(start({ steps: 110 }), loss, { trials: 1 });
    expect(seeds(4).map(() => search.ask()?.id)).toEqual([2, 3, undefined, undefined]);
  });

  test.each([true, false])(
    'a run that is longer than foreseen is cut off, unless there would be no result',
    (tells) => {
      const search = train(start({ steps: 50 }, { earlyStopping: false }), loss, {
        length: (_, { id }) => 20 * id,
        tells,
      });
      expect(search.trials().map(({ state, curve }) => [state, curve.length])).toEqual([
        ['complete', 20],
        ['stopped', 30],
      ]);
      expect(train(start({ steps: 5 }), loss).best().count).toBe(1);
    },
  );

  test('holds when many trials start before any has shown its length', () => {
    const search = start({ steps: 100 });
    let running = seeds(8).map(() => search.ask());
    for (const step of seeds(30))
      running = running.filter((trial) => !search.report(trial, step, 1, { lastStep: 30 }));
    expect([running.length, search.status().steps.spent]).toEqual([1, expect.closeTo(100, -1.3)]);
  });

  test('step 0 counts', () => {
    const search = start({ steps: 100 });
    const trial = search.ask();
    for (const step of [0, 1, 2]) search.report(trial, step, 1);
    expect(search.status().steps.spent).toBe(3);
  });

  test('failures use it up too', () => {
    expect(train(start({ steps: 12 }), () => NaN).status()).toMatchObject({ failed: 12 });
  });
});

describe('in seconds', () => {
  function timed(budget, seed) {
    const search = start(budget, { seed, space: { ...space, size: float(1, 100, { log: true }) } });
    for (let trial; (trial = search.ask());)
      search.tell(trial, bowl(trial.params), { seconds: trial.params.size });
    return search;
  }

  test('cheap settings are preferred where they teach as much', () => {
    const searches = seeds(3).map((seed) => timed({ seconds: 250 }, seed));
    // At the middle size, it would buy 25 trials.
    expect(median(searches.map((search) => search.status().asked))).toBeGreaterThan(40);
    for (const search of searches) expect(search.status().seconds.spent).toBeCloseTo(250, -1);
  });

  test('a stopped trial whose time is never told is charged by its steps', () => {
    const search = start({ seconds: 1000 });
    next: for (let trial; (trial = search.ask());) {
      for (const step of seeds(10))
        if (search.report(trial, step, loss(trial.params, step / 10, trial))) continue next;
      search.tell(trial, loss(trial.params, 1, trial), { seconds: 100 });
    }
    const steps = search.trials().reduce((sum, { curve }) => sum + curve.length, 0);
    expect(search.status()).toMatchObject({ seconds: { spent: 10 * steps } });
    expect(search.status().stopped).toBeGreaterThan(0);
  });

  test('a search whose earlier trials were not timed can take one', () => {
    const search = train(start(4), loss);
    search.setBudget({ seconds: 30 });
    for (let trial; (trial = search.ask());) search.tell(trial, 1, { seconds: 10 });
    expect(search.status().asked).toBe(7);
  });

  test('one slow first run does not end it, and instant failures do', () => {
    const search = start({ seconds: 100 }, { algorithm: 'random' });
    search.tell(search.ask(), 1, { seconds: 55 });
    for (let trial; (trial = search.ask());) search.fail(trial, 'disk full', { seconds: 0.001 });
    expect(search.status().failed).toBe(7);
  });

  test('asking without telling comes to an end', () => {
    const search = start({ seconds: 60 }, { algorithm: 'random' });
    while (search.ask());
    expect(search.status().ended.message).toContain('1024 trials are running');
  });

  test('under a budget in trials, they decide nothing', () => {
    const untimed = start(12, { space: timed(12, 1).definition.space });
    for (let trial; (trial = untimed.ask());) untimed.tell(trial, bowl(trial.params));
    expect(timed(12, 1).trials()).toMatchObject(untimed.trials());
  });
});

test.each([
  [{ steps: 100 }, 'report(trial, step, score)'],
  [{ seconds: 100 }, 'tell(trial, result, { seconds })'],
])(
  'a budget of %j that nothing is charged to is an error, not an endless search',
  (budget, remedy) => {
    const search = start(budget);
    for (const score of [1, 2, 3]) search.tell(search.ask(), score, { seconds: 0 });
    expect(() => search.ask()).toThrow(remedy);
  },
);

test('says once that reports are ignored when each fold counts from 1 again', () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  const search = start(5);
  const trial = search.ask();
  for (const step of [1, 2, 3, 3]) search.report(trial, step, 1);
  expect(search.status().warnings).toBeUndefined();
  for (const step of [1, 2, 3]) search.report(trial, step, 2);
  expect(search.status().warnings).toEqual([expect.stringContaining('step 1 after step 3')]);
  expect(warn).toHaveBeenCalledOnce();
  warn.mockRestore();
});
