import { describe, expect, test } from 'vitest';
import { createSearch, float, InputError } from '../../src/browser.ts';

const options = { space: { x: float(0, 1) }, direction: 'minimize', budget: 10, seed: 1 };
const started = (more) => {
  const search = createSearch({ ...options, ...more });
  return [search, search.ask()];
};

describe('options', () => {
  test.each([
    [{ direction: undefined }, 'direction is required'],
    [{ direction: 'minimise' }, "Did you mean 'minimize'?"],
    [{ buget: 3 }, "unknown option 'buget'. Did you mean 'budget'?"],
    [{ budget: 0 }, 'budget must be a whole number from 1 to 10,000,000, got 0'],
    [{ budget: 1e9 }, 'from 1 to 10,000,000'],
    [{ budget: '10' }, "got '10'"],
    [{ seed: NaN }, 'seed must be a finite number'],
    [{ noise: false }, 'Choose from: auto, none'],
    [{ algorithm: 'tpe' }, 'Choose from: guided, stosoo'],
    [{ algorithm: { name: 'stosoo', hmax: 3 } }, "Did you mean 'hMax'?"],
    [{ algorithm: { name: 'stosoo', branching: 1 } }, 'algorithm.branching must be'],
    [{ algorithm: { name: 'stosoo', scoreRange: [1, 0] } }, '[lowest, highest]'],
    [{ algorithm: 'stochastic-doo' }, 'needs a semi-metric'],
    [{ earlyStopping: { reduction: 1 } }, 'earlyStopping.reduction'],
    [{ objectives: { a: 'minimize' } }, 'not both'],
    [{ limits: { bytes: 5 } }, 'limits.bytes needs a min or a max'],
    [{ limits: { bytes: { min: 2, max: 1 } } }, 'min must not be above max'],
    [{ constraint: () => false }, 'rules out every setting'],
    [{ constraint: () => undefined }, 'must return true or false, got undefined'],
    [
      { constraint: ({ x }) => x < 0.5, tryFirst: [{ x: 0.7 }] },
      'tryFirst[0]: the constraint rules out',
    ],
    [{ knownResults: [{ params: { x: 2 }, score: 1 }] }, 'knownResults[0].params: x must be'],
  ])('%j is refused', (change, message) => {
    const create = () => createSearch({ ...options, ...change });
    expect(create).toThrow(InputError);
    expect(create).toThrow(message);
  });

  test('two searches without a seed differ', () => {
    const seedOf = () => started({ seed: undefined })[1].seed;
    expect(new Set([seedOf(), seedOf(), seedOf()]).size).toBeGreaterThan(1);
  });
});

describe('tell', () => {
  test.each([NaN, Infinity, -Infinity])('%d fails that trial alone', (score) => {
    const [search, trial] = started();
    search.tell(trial, score);
    search.tell(search.ask().id, 3);
    expect(search.trials()).toMatchObject([
      { state: 'failed', score: undefined, reason: `score was ${score}` },
      { state: 'complete', score: 3 },
    ]);
    expect(search.best().mean).toBe(3);
  });

  test.each([
    ['0.5', 'Convert it with Number()'],
    [undefined, 'returns its score'],
    [null, 'returns its score'],
    [Promise.resolve(1), 'got a promise. Await it first'],
    [{ dataSync: () => [1] }, 'got a tensor. Read it with'],
    [[0.5], 'Pick one number'],
    [new Float32Array([1]), 'Pick one number'],
    [{ loss: 0.5 }, 'the result lacks score'],
    [{ score: '1', bytes: 2 }, 'score must be a number'],
    [{ score: Promise.resolve(1) }, 'got a promise. Await it first'],
    [{ score: { dataSync: () => [1] } }, 'got a tensor. Read it with'],
  ])('refuses %o and changes nothing', (score, message) => {
    const [search, trial] = started();
    expect(() => search.tell(trial, score)).toThrow(message);
    expect(search.trials()[0].state).toBe('running');
  });

  test('refuses an unknown trial, and one from another search', () => {
    const [search] = started();
    expect(() => search.tell(7, 1)).toThrow('unknown trial 7. Ids run from 1 to 1');
    expect(() => search.tell(undefined, 1)).toThrow('unknown trial undefined');
    expect(() => search.tell(started({ seed: 2 })[1], 1)).toThrow('comes from another search');
  });

  test('may be repeated, but not changed', () => {
    const [search, trial] = started();
    search.tell(trial, { score: 1, bytes: 5 });
    search.tell(trial, { bytes: 5, score: 1 });
    expect(() => search.tell(trial, { score: 1, bytes: 6 })).toThrow('has already been told 1');
    expect(() => search.tell(trial, 2)).toThrow('use add(params, score)');
    expect(() => search.fail(trial)).toThrow('has already been told 1');
    expect(search.trials()).toMatchObject([{ score: 1, metrics: { bytes: 5 } }]);
  });

  test('cannot revive a failed trial', () => {
    const [search, trial] = started();
    search.fail(trial, new Error('out of memory'));
    search.fail(trial);
    expect(() => search.tell(trial, 1)).toThrow('has already failed (out of memory)');
  });
});

test('changing what it hands out changes nothing inside', () => {
  const [search, trial] = started();
  trial.params.x = 9;
  search.tell(trial, 1);
  search.trials()[0].params.x = 9;
  search.best().params.x = 9;
  expect([search.trials()[0].params, search.best().params]).toEqual([{ x: 0.5 }, { x: 0.5 }]);
});
