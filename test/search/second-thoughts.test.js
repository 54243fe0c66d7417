import { describe, expect, test } from 'vitest';
import { choice, createSearch, float } from '../../src/browser.ts';
import { ALGORITHMS } from '../../src/search/algorithms/registry.js';

const options = { space: { x: float(0, 1) }, direction: 'minimize', budget: 20, seed: 1 };
const loss = ({ params: { x }, seed }) => 1 + (x - 0.3) ** 2 + (seed % 100) / 1e4;

function work(search, score = loss, count = Infinity) {
  for (let i = 0, trial; i < count && (trial = search.ask()); i++) search.tell(trial, score(trial));
  return search;
}

describe('retract', () => {
  test.each(ALGORITHMS)('%s goes on without the bogus score', (name) => {
    const semiMetric = { scale: 2, exponent: 1 };
    const algorithm = name === 'stochastic-doo' ? { name, semiMetric } : name;
    const search = createSearch({ ...options, algorithm });
    work(search, (trial) => (trial.id === 3 ? 0 : loss(trial)), 8);
    search.best();
    search.retract(3, 'wrong split');
    search.retract(3);
    expect(search.trials()[2]).toMatchObject({
      state: 'retracted',
      score: undefined,
      reason: 'wrong split (its score was 0)',
    });
    expect(search.best().mean).toBeGreaterThan(1);
    expect(work(search).status()).toMatchObject({ asked: 20, complete: 19, retracted: 1 });
    expect(Math.abs(search.best().params.x - 0.3)).toBeLessThan(0.15);
  });

  test('leaves the answer that the other results give', () => {
    const results = [0.1, 0.3, 0.3, 0.6, 0.9].map((x, i) => ({
      params: { x },
      score: loss({ params: { x }, seed: 37 * i }),
    }));
    const clean = createSearch({ ...options, knownResults: results });
    const bogus = [{ x: 0.3 }, { x: 0.8 }].map((params) => ({ params, score: -1e300 }));
    const mended = createSearch({ ...options, knownResults: [...results, ...bogus] });
    for (const id of [6, 7]) mended.retract(id);
    expect(mended.best()).toEqual(clean.best());
  });

  test('takes a bogus curve out of the comparison of curves', () => {
    const earlyStopping = { grace: 1, reduction: 2 };
    const stops = (retracting) => {
      const search = createSearch({ ...options, algorithm: 'random', earlyStopping });
      for (const score of [0, 0])
        work(search, (trial) => (search.report(trial, 1, score), score), 1);
      if (retracting) for (const id of [1, 2]) search.retract(id);
      return search.report(search.ask(), 1, 1);
    };
    expect([stops(false), stops(true)]).toEqual([true, false]);
  });

  test('opens a used-up space again, and refuses a running trial or a later result', () => {
    const search = work(createSearch({ ...options, space: { x: choice([0, 1]) }, noise: 'none' }));
    search.retract(1);
    expect(search.status().ended).toBeUndefined();
    expect(search.ask()).toMatchObject({ id: 3, params: search.trials()[0].params });
    expect(() => search.retract(3)).toThrow('has no result yet');
    expect(() => search.tell(1, 5)).toThrow('has already been retracted');
    expect(search.report(1, 1, 5)).toBe(true);
  });
});

describe('retry', () => {
  test('hands the same trial out again, afresh, even when the budget is spent', () => {
    const search = createSearch({ ...options, budget: 1 });
    const trial = search.ask();
    search.report(trial, 7, 1);
    search.fail(trial, 'pre-empted');
    search.retry(trial);
    search.retry(trial);
    expect(search.status().ended).toBeUndefined();
    expect([search.ask(), search.ask()]).toEqual([trial, undefined]);
    search.report(trial, 1, 2);
    search.tell(trial, 3);
    expect(search.trials()).toEqual([
      { ...trial, state: 'complete', score: 3, retries: 1, curve: [{ step: 1, score: 2 }] },
    ]);
    expect(search.status()).toMatchObject({ asked: 1, complete: 1, failed: 0, running: 0 });
  });

  test('replaces a retracted result, and what both runs cost stays spent', () => {
    const search = createSearch({ ...options, budget: { seconds: 100, steps: 100 } });
    const trial = search.ask();
    for (const score of [0, 3]) {
      search.report(trial, 5, score);
      search.tell(trial, score, { seconds: 10 });
      if (score > 0) break;
      search.retract(trial);
      search.retry(trial);
    }
    expect(search.best()).toMatchObject({ mean: 3, trialIds: [1] });
    expect(search.status()).toMatchObject({ steps: { spent: 10 }, seconds: { spent: 20 } });
    expect(search.ask().id).toBe(2);
  });

  test('says why a trial cannot be run again', () => {
    const knownResults = [{ params: { x: 0 }, score: NaN }];
    const search = work(createSearch({ ...options, knownResults }), loss, 1);
    expect(() => search.retry(1)).toThrow('queue it');
    expect(() => search.retry(2)).toThrow('retract it first');
    expect(() => search.retry(search.ask())).toThrow('has not ended');
  });
});

describe('until', () => {
  test.each([
    ['minimize', 1],
    ['maximize', -1],
  ])('to %s, a target ends the search with an answer that meets it', (direction, sign) => {
    const search = createSearch({ ...options, direction, budget: 50, until: sign * 1.02 });
    const { ended, asked } = work(search, (trial) => sign * loss(trial)).status();
    expect([ended.reason, asked < 20]).toEqual(['target', true]);
    expect(sign * search.best().estimate).toBeLessThanOrEqual(1.02);
  });

  test('a search that has converged ends early, with a good answer', () => {
    const search = work(createSearch({ ...options, budget: 200, until: 'converged' }));
    const { ended, asked } = search.status();
    expect([ended.reason, asked < 100]).toEqual(['converged', true]);
    expect(Math.abs(search.best().params.x - 0.3)).toBeLessThan(0.1);
    search.queue({ x: 0.9 });
    expect(search.ask().params).toEqual({ x: 0.9 });
  });

  test('one lucky run does not reach a target, and equal scores have converged', () => {
    const lucky = work(createSearch({ ...options, budget: 6, until: 0 }), ({ id }) =>
      id === 1 ? -0.1 : 1 + id / 10,
    );
    expect([lucky.trials()[1].replicate, lucky.status().ended.reason]).toEqual([true, 'budget']);
    const flat = work(createSearch({ ...options, budget: 90, until: 'converged' }), () => 1);
    expect(flat.status().ended.reason).toBe('converged');
  });

  test('a run that breaks a limit, or that its replicates belie, reaches no target', () => {
    const limits = { bytes: { max: 1 } };
    const limited = createSearch({ ...options, budget: 3, until: 1, limits });
    expect(work(limited, () => ({ score: 0, bytes: 2 })).status().ended.reason).toBe('budget');
    const knownResults = [2, 3, 0].map((score) => ({ params: { x: 0.5 }, score }));
    expect(createSearch({ ...options, until: 1, knownResults }).ask()).toBeDefined();
  });

  test('a target is named when the last trial reaches it, and given up with a retracted score', () => {
    const search = work(createSearch({ ...options, budget: 1, until: 1 }), () => 0);
    expect(search.status().ended).toEqual({
      reason: 'target',
      message: 'The target of 1 was reached.',
    });
    search.retract(1);
    expect(search.status().ended.reason).toBe('budget');
  });

  test.each([
    [{ until: '0.9' }, "until must be a score, such as 0.95, or 'converged', got '0.9'"],
    [{ until: NaN }, 'got NaN'],
    [{ until: 'converged', algorithm: 'grid' }, 'needs the guided algorithm'],
    [{ until: 1, direction: undefined, objectives: { a: 'minimize', b: 'minimize' } }, 'one score'],
  ])('%j is refused', (change, message) => {
    expect(() => createSearch({ ...options, ...change })).toThrow(message);
  });
});
