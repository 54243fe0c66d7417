import { describe, expect, test } from 'vitest';
import { choice, createSearch, float, int, ordered } from '../../../src/browser.ts';
import { MODEL_SIZE, select } from '../../../src/search/model/selection.ts';
import { mixed, mixedLoss } from '../../space/spaces.js';
import { drive, median, minimize, noiseOf, paramsOf, seeds } from '../drive.js';

const cube = (n) => Object.fromEntries(seeds(n).map((d) => [`x${d}`, float(0, 1)]));
const bowl = ({ x1, x2, x3 = 0.6 }) => (x1 - 0.2) ** 2 + (x2 - 0.75) ** 2 + (x3 - 0.6) ** 2;
const count = (search, which) => search.trials().filter(which).length;
const replicates = (search) => count(search, ({ replicate }) => replicate);

/** The median true loss of the recommendation. */
const regret = (options, loss, noise = 0, runs = 3) =>
  median(
    seeds(runs).map((seed) => {
      const noisy = (params, trial) => loss(params) + noiseOf(trial, noise);
      return loss(minimize({ ...options, seed }, noisy).best().params);
    }),
  );

describe('finds good settings', () => {
  test('far sooner than random search', () => {
    const options = { space: cube(3), budget: 25 };
    const byChance = regret({ ...options, algorithm: 'random', budget: 100 }, bowl, 0.01, 9);
    expect(regret(options, bowl, 0.01)).toBeLessThan(byChance / 3);
  });

  test('in a conditional space', () => {
    expect(regret({ space: mixed, budget: 50 }, mixedLoss, 0.01)).toBeLessThan(0.05);
  });

  test('among 20 parameters of which 3 matter', () => {
    const loss = ({ x4, x11, x19 }) => bowl({ x1: x4, x2: x11, x3: x19 });
    expect(regret({ space: cube(20), budget: 50 }, loss, 0.005)).toBeLessThan(0.01);
  });

  test('on a boundary, and says so', () => {
    const best = minimize(
      { space: cube(3), budget: 25 },
      ({ x1, x2, x3 }) => x1 - x2 + (x3 - 0.4) ** 2,
    ).best();
    expect(best.params).toMatchObject({ x1: 0, x2: 1 });
    expect(best.atEdge).toEqual([
      { name: 'x1', end: 'low' },
      { name: 'x2', end: 'high' },
    ]);
  });

  test('in a corner of many ranges', () => {
    const slope = (params) =>
      Object.values(params).reduce((sum, x, d) => sum + (x + 0.2) ** (1 + d / 4), 0);
    const { params } = minimize({ space: cube(7), budget: 35 }, slope).best();
    expect(Object.values(params)).toEqual(seeds(7).map(() => 0));
  });

  test('beside runs that diverge', () => {
    const loss = (params) => (params.x1 > 0.6 ? 10 ** (70 * (params.x1 - 0.6)) : bowl(params));
    expect(regret({ space: cube(3), budget: 40 }, loss, 0.005)).toBeLessThan(0.01);
  });

  test.each([
    [1e-9, 0],
    [1e9, 0],
    [1, 1e9],
    [1e300, 0],
  ])('when scores are scaled by %d and shifted by %d', (scale, shift) => {
    const options = { space: cube(3), budget: 20 };
    const loss = (params, trial) => bowl(params) + noiseOf(trial, 0.01);
    const moved = minimize(options, (params, trial) => scale * loss(params, trial) + shift);
    const plain = minimize(options, loss);
    expect(bowl(moved.best().params)).toBeCloseTo(bowl(plain.best().params), 3);
    expect((moved.best().estimate - shift) / scale).toBeCloseTo(plain.best().estimate, 3);
  });
});

test('learns to stay out of a third of the space that fails, though scores improve towards it', () => {
  const loss = ({ x1, x2, x3 }) => (x1 > 2 / 3 ? NaN : (x1 - 0.6) ** 2 + bowl({ x1: 0.2, x2, x3 }));
  const searches = seeds(3).map((seed) => minimize({ space: cube(3), budget: 45, seed }, loss));
  expect(median(searches.map((search) => search.status().failed))).toBeLessThan(8);
  expect(median(searches.map((search) => loss(search.best().params)))).toBeLessThan(0.002);
});

test('hands out numbers that are short to write', () => {
  const space = { rate: float(1e-5, 1, { log: true }), offset: float(1e6, 1e6 + 1) };
  const search = minimize(
    { space, budget: 15 },
    ({ rate, offset }) => Math.log(rate / 0.03) ** 2 - offset,
  );
  expect(paramsOf(search)[0]).toEqual({ rate: 0.003162, offset: 1_000_000.5 });
  expect(paramsOf(search).filter(({ rate }) => Number(rate.toPrecision(5)) !== rate)).toEqual([]);
});

test('spreads out when all scores are equal', () => {
  const search = minimize({ space: cube(2), budget: 36 }, () => 7);
  const ninths = paramsOf(search).map(({ x1, x2 }) => `${Math.floor(3 * x1)}${Math.floor(3 * x2)}`);
  expect([new Set(ninths).size, replicates(search)]).toEqual([9, 0]);
  expect(search.best()).toMatchObject({ estimate: 7, interval: [7, 7], noise: 0 });
});

test('with 8 trials outstanding, gives each its own setting and still closes in', () => {
  const search = createSearch({
    space: cube(3),
    direction: 'minimize',
    budget: 64,
    seed: 1,
    noise: 'none',
  });
  const running = seeds(8).map(() => search.ask());
  for (let trial; (trial = running.shift());) {
    search.tell(trial, bowl(trial.params));
    running.push(...[search.ask()].filter(Boolean));
  }
  expect([search.status().complete, replicates(search)]).toEqual([64, 0]);
  expect(search.best().mean).toBeLessThan(1e-3);
});

describe('replicates', () => {
  const space = { size: int(1, 30), kind: choice(['a', 'b']), batch: ordered([8, 16, 32]) };
  const loss = ({ size, kind, batch }) =>
    Math.log(size / 11.3) ** 2 + (kind === 'a' ? 0 : 0.313) + batch / 997;

  test('go to the finalists when noise is what separates them', () => {
    const search = minimize(
      { space, budget: 60 },
      (params, trial) => loss(params) + noiseOf(trial, 0.1),
    );
    const repeated = search.trials().filter(({ replicate }) => replicate);
    expect(repeated.length).toBeGreaterThan(5);
    expect(median(repeated.map(({ params }) => loss(params)))).toBeLessThan(0.1);
  });

  test('confirm the recommendation in most noisy searches', () => {
    const noisy = (params, trial) => bowl(params) + noiseOf(trial, 0.03);
    const counts = seeds(8).map(
      (seed) => minimize({ space: cube(3), budget: 25, seed }, noisy).best().count,
    );
    expect(counts.filter((runs) => runs > 1).length).toBeGreaterThan(5);
  });

  test('never go to a setting that cannot win', () => {
    const noisy = (params, trial) => loss(params) + noiseOf(trial, 0.02);
    const repeated = seeds(4).flatMap((seed) =>
      minimize({ space, budget: 40, seed }, noisy)
        .trials()
        .filter(({ replicate }) => replicate),
    );
    expect(Math.max(...repeated.map(({ params }) => loss(params)))).toBeLessThan(0.1);
  });

  test('stop once two have shown that there is no noise', () => {
    const search = minimize({ space, budget: 60 }, loss);
    expect(replicates(search)).toBe(2);
    expect(search.best().interval).toEqual([search.best().mean, search.best().mean]);
    expect(search.best().params).toEqual({ size: 11, kind: 'a', batch: 8 });
  });

  test("are never spent under noise: 'none', where the best observed score wins", () => {
    const search = minimize(
      { space, budget: 40, noise: 'none' },
      (params, trial) => loss(params) + noiseOf(trial, 0.1),
    );
    const least = Math.min(...search.trials().map(({ score }) => score));
    expect(replicates(search)).toBe(0);
    expect(search.best()).toMatchObject({ estimate: least, interval: [least, least], count: 1 });
  });

  test('use up the budget in a small noisy space, and not in a small exact one', () => {
    const small = { space: { kind: choice([0.5, 0.6, 3]) }, budget: 30 };
    const noisy = minimize(small, ({ kind }, trial) => kind + noiseOf(trial, 0.1));
    expect(noisy.status().complete).toBe(30);
    expect(count(noisy, ({ params }) => params.kind === 3)).toBeLessThan(4);
    expect(minimize(small, ({ kind }) => kind).status()).toMatchObject({
      asked: 5,
      ended: { reason: 'exhausted' },
    });
  });
});

test('starts from results obtained elsewhere', () => {
  const earlier = minimize({ space: cube(3), budget: 30, algorithm: 'random' }, bowl);
  const search = minimize({ space: cube(3), budget: 5, knownResults: earlier.trials() }, bowl);
  expect(search.best().mean).toBeLessThan(earlier.best().mean / 10);
});

test('learns from trials that were stopped', () => {
  const search = createSearch({ space: cube(3), direction: 'minimize', budget: 40, seed: 1 });
  drive(search, (params, trial) => {
    for (const step of seeds(12)) if (search.report(trial, step, bowl(params) + 1 / step)) break;
    return bowl(params) + 1 / 12;
  });
  expect(search.status().stopped).toBeGreaterThan(5);
  expect(bowl(search.best().params)).toBeLessThan(0.005);
});

test('models a bounded selection of a long history, the best setting among it', () => {
  const noisy = (params, trial) => bowl(params) + noiseOf(trial, 0.001);
  const earlier = minimize({ space: cube(3), budget: 3000, algorithm: 'random' }, noisy);
  const selected = select(earlier.history);
  expect(new Set(selected).size).toBe(MODEL_SIZE);
  expect(selected.map(({ params }) => params)).toContainEqual(earlier.best().params);

  const search = minimize({ space: cube(3), budget: 15, knownResults: earlier.trials() }, noisy);
  expect(bowl(search.best().params)).toBeLessThan(0.001);
});

test('stays finite when settings all but coincide and their exact scores clash', () => {
  const knownResults = seeds(40).map((i) => ({
    params: { x1: 0.5 + i * 1e-15, x2: 0.5 },
    score: i % 2,
  }));
  const search = minimize({ space: cube(2), budget: 10, noise: 'none', knownResults }, bowl);
  expect(paramsOf(search).flatMap(Object.values).every(Number.isFinite)).toBe(true);
  expect(search.status().complete).toBe(10);
});

test('tunes the other parameters beside very long choices', () => {
  const space = { ...cube(2), word: choice(seeds(10_000)), other: choice(seeds(10_000)) };
  const search = minimize({ space, budget: 30, noise: 'none' }, bowl);
  expect(search.best().mean).toBeLessThan(1e-3);
});

test('opens in full when a budget of one is raised', () => {
  const raised = minimize({ space: cube(3), budget: 1 }, bowl);
  raised.setBudget(14);
  expect(paramsOf(drive(raised, bowl))).toEqual(
    paramsOf(minimize({ space: cube(3), budget: 14 }, bowl)),
  );
});
