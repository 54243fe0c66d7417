import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { choice, createSearch, float, int } from '../../../src/browser.ts';
import { ALGORITHMS } from '../../../src/search/algorithms/registry.ts';
import { defineSearch } from '../../../src/search/definition.ts';
import { SearchMachine } from '../../../src/search/machine.ts';
import { anySpace, mixed, mixedLoss } from '../../space/spaces.js';
import { drive, minimize, noiseOf, paramsOf } from '../drive.js';

const noisyLoss = (params, trial) => mixedLoss(params) + noiseOf(trial, 0.02);
const plane = { x: float(0, 1), y: float(0, 1) };

describe.each(ALGORITHMS)('%s', (name) => {
  const algorithm =
    name === 'stochastic-doo' ? { name, semiMetric: { scale: 40, exponent: 1 } } : name;
  const options = { space: mixed, direction: 'minimize', budget: 40, seed: 1, algorithm };

  test.each([1, 2, 3, 5, 8, 33])('spends exactly a budget of %i', (budget) => {
    const search = minimize({ ...options, budget }, noisyLoss);
    expect(search.status()).toMatchObject({
      asked: budget,
      complete: budget,
      ended: { reason: 'budget' },
    });
    expect(new Set(search.trials().map(({ seed }) => seed)).size).toBe(budget);
    const { params, estimate, interval } = search.best();
    expect(paramsOf(search)).toContainEqual(params);
    expect([
      interval[0] <= estimate,
      estimate <= interval[1],
      ...interval.map(Number.isFinite),
    ]).not.toContain(false);
  });

  test('hands out the whole budget with nothing told', () => {
    const search = createSearch(options);
    const trials = Array.from({ length: 40 }, () => search.ask());
    expect(trials).not.toContain(undefined);
    expect([search.ask(), search.best()]).toEqual([undefined, undefined]);
    for (const trial of trials.reverse()) search.tell(trial, mixedLoss(trial.params));
    expect(search.best().mean).toBeLessThan(
      trials.map(({ params }) => mixedLoss(params)).sort()[4],
    );
  });

  test('takes results and failures in any order, in any space', () => {
    const moves = fc.array(fc.tuple(fc.integer({ min: -6, max: 5 }), fc.double()), {
      minLength: 30,
      maxLength: 50,
    });
    fc.assert(
      fc.property(anySpace, moves, (space, script) => {
        const search = createSearch({ ...options, space, budget: 20 });
        const running = [];
        const seen = new Set();
        for (const [move, score] of script) {
          if (move >= 0 && running.length > 0) {
            search.tell(running.splice(move % running.length, 1)[0], score);
            continue;
          }
          const trial = search.ask();
          if (!trial) continue;
          expect(search.cube.check('test', trial.params)).toStrictEqual(trial.params);
          expect(trial.replicate).toBe(seen.has(JSON.stringify(trial.params)));
          seen.add(JSON.stringify(trial.params));
          running.push(trial);
        }
        const best = search.best();
        expect(best === undefined).toBe(search.status().complete === 0);
        if (best)
          expect([best.estimate, best.noise, ...best.interval].some(Number.isNaN)).toBe(false);
      }),
      { numRuns: 30 },
    );
  });

  test('repeats itself with the same seed, whoever looks on', () => {
    const watched = createSearch(options);
    drive(watched, (params, trial) => (watched.best(), noisyLoss(params, trial)));
    expect(watched.trials()).toEqual(minimize(options, noisyLoss).trials());
    expect(minimize({ ...options, seed: 2 }, noisyLoss).trials()).not.toEqual(watched.trials());
  });

  test('goes on from its events as if it had never stopped', () => {
    const definition = defineSearch({ ...options, budget: 120 });
    const log = [];
    const whole = new SearchMachine(definition, {
      onEvent: (event) => log.push(JSON.stringify(event)),
    });
    drive(whole, noisyLoss);
    for (const cut of [14, 2 * 57, 2 * 111, 2 * 120]) {
      const resumed = new SearchMachine(JSON.parse(JSON.stringify(definition)));
      for (const line of log.slice(0, cut)) resumed.apply(JSON.parse(line));
      expect(drive(resumed, noisyLoss).trials()).toEqual(whole.trials());
      expect(resumed.best()).toEqual(whole.best());
    }
  });

  test('goes on when the budget is raised', () => {
    const search = minimize({ ...options, budget: 15 }, noisyLoss);
    search.setBudget(30);
    expect(drive(search, noisyLoss).status().complete).toBe(30);
  });

  test('maximizing a score is minimizing its negative', () => {
    const search = createSearch({ ...options, direction: 'maximize' });
    drive(search, (params, trial) => -noisyLoss(params, trial));
    expect(paramsOf(search)).toEqual(paramsOf(minimize(options, noisyLoss)));
  });

  test('finds a good setting, and never recommends a failed one', () => {
    const loss = ({ x, y }) => (x < 0.2 ? NaN : (x - 0.3) ** 2 + (y - 0.7) ** 2);
    const search = minimize({ ...options, space: plane, budget: 90 }, loss);
    expect(loss(search.best().params)).toBeLessThan(0.03);
    const failed = search.trials().filter(({ state }) => state === 'failed');
    expect(failed.some(({ replicate }) => replicate)).toBe(false);
  });

  test('survives when every trial fails', () => {
    const search = minimize(options, () => NaN);
    expect([search.status().failed, search.best(), search.front()]).toEqual([40, undefined, []]);
  });

  test('tries all of a small noiseless space, then says why it ends', () => {
    const space = { size: int(1, 4), kind: choice(['a', 'b', 'c']) };
    const search = minimize(
      { ...options, space, noise: 'none' },
      ({ size, kind }) => size + (kind === 'c' ? 0 : 0.5),
    );
    expect(search.status()).toMatchObject({
      asked: 12,
      ended: { reason: 'exhausted', message: 'Every setting has been tried.' },
    });
    expect(search.best()).toMatchObject({
      params: { size: 1, kind: 'c' },
      estimate: 1,
      interval: [1, 1],
    });
  });

  test('spends nothing on what a constraint rules out, the centre included', () => {
    const constraint = ({ x, y }) => x + y < 0.5;
    const search = minimize({ ...options, space: plane, constraint }, ({ x, y }) => -x - 2 * y);
    expect(paramsOf(search).filter(constraint)).toHaveLength(40);
    expect(search.best().mean).toBeLessThan(-0.75);
  });

  test('hands out queued settings first, and can recommend an added one', () => {
    const tryFirst = [{ x: 0.11, y: 0.22 }];
    const knownResults = [{ params: { x: 0.123, y: 0.456 }, score: -5 }];
    const search = minimize(
      { ...options, space: plane, budget: 20, noise: 'none', tryFirst, knownResults },
      ({ x }) => x,
    );
    expect(search.trials().slice(0, 2)).toMatchObject([
      { origin: 'added', score: -5 },
      { origin: 'queued', params: tryFirst[0] },
    ]);
    expect(search.trials()).toHaveLength(21);
    expect(search.best().params).toEqual(knownResults[0].params);
  });

  test('never recommends a stopped trial, however good it looked', () => {
    const search = createSearch({ ...options, space: plane, earlyStopping: { grace: 1 } });
    drive(search, ({ x, y }, trial) =>
      search.report(trial, 1, x - 100, { lastStep: 4 }) ? x - 100 : x + y,
    );
    expect(search.status().stopped).toBeGreaterThan(0);
    expect(search.best().mean).toBeGreaterThanOrEqual(0);
  });
});
