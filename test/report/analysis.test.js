import { describe, expect, it } from 'vitest';
import { choice, float, int } from '../../src/index.js';
import { leavesOf } from '../../src/report/analysis/cells.js';
import { checkpointsOf } from '../../src/report/analysis/checkpoints.js';
import { rangeOf } from '../../src/report/analysis/range.js';
import { ALGORITHMS } from '../../src/search/algorithms/registry.js';
import { Partition } from '../../src/search/partition.js';
import { noiseFrom, searched, unit } from './searches.js';

describe('the range of a chart', () => {
  const losses = [0.2, 0.21, 0.25, 0.3, 0.32, 0.4, 0.5];

  it.each([
    ['one diverged run', [...losses, 1e9], 'minimize', { best: 0.2, worst: 0.5, log: false }],
    ['a third diverged', [...losses, 1e4, 1e6, 1e300], 'minimize', { worst: 0.5, log: false }],
    ['an accuracy at chance', [0.97, 0.96, 0.95, 0.93, 0.9, 0.1], 'maximize', { worst: 0.9 }],
    ['an even spread', [-3, -2, -1, 0, 1, 2], 'minimize', { best: -3, worst: 2, log: false }],
    ['decades', [1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.1, 1], 'minimize', { worst: 1, log: true }],
    ['equal values', [3, 3, 3], 'maximize', { best: 3, worst: 3, log: false }],
  ])('suits %s', (_, values, direction, expected) => {
    expect(rangeOf(values, direction)).toMatchObject(expected);
  });
});

describe('the running recommendation', () => {
  const noise = noiseFrom(1);
  const search = searched({ space: { x: unit }, budget: 24 }, ({ x }) => x + 0.01 * noise());

  const checkpoints = checkpointsOf(search.definition, search.trials());

  it('is what a search that had ended there would have said', () => {
    const { id, estimate } = checkpoints.at(-2);
    const again = noiseFrom(1);
    const shorter = searched({ space: { x: unit }, budget: id }, ({ x }) => x + 0.01 * again());
    expect(estimate).toBeCloseTo(shorter.best().estimate, 6);
  });

  it('moves at the very trial that set a record', () => {
    const changed = search.trials().map((it) => (it.id === 22 ? { ...it, score: -1 } : it));
    expect(checkpoints.map(({ id }) => id)).not.toContain(22);
    expect(checkpointsOf(search.definition, changed).map(({ id }) => id)).toContain(22);
  });

  it('knows nothing of later results', () => {
    const changed = search.trials().map((it) => (it.id > 12 ? { ...it, score: -100 } : it));
    const [before, after] = [search.trials(), changed].map((trials) =>
      checkpointsOf(search.definition, trials),
    );
    expect(after.filter(({ id }) => id <= 12)).toEqual(before.filter(({ id }) => id <= 12));
    expect(after.at(-1).estimate).toBeLessThan(-1);
  });

  it('is worked out again when a trial is retracted, or retried with another result', () => {
    const cache = new Map();
    for (const change of [
      { score: -9 },
      { score: 7, retries: 1 },
      { state: 'retracted', score: undefined, retries: 1 },
    ]) {
      const trials = search
        .trials()
        .slice(0, 8)
        .with(2, { ...search.trials()[2], ...change });
      expect(checkpointsOf(search.definition, trials, cache)).toEqual(
        checkpointsOf(search.definition, trials),
      );
    }
  });

  it('is worked out again when a trial that was running ends', () => {
    const cache = new Map();
    const running = search.trials().with(2, { ...search.trials()[2], state: 'running' });
    checkpointsOf(search.definition, running, cache);
    expect(checkpointsOf(search.definition, search.trials(), cache)).toEqual(
      checkpointsOf(search.definition, search.trials()),
    );
  });
});

describe('the cells', () => {
  const space = {
    rate: float(1e-4, 1, { log: true }),
    kind: choice(['p', 'q']),
    depth: int(1, 6, { when: { kind: 'q' } }),
  };
  const specs = ALGORITHMS.map((name) =>
    name === 'stochastic-doo' ? { name, semiMetric: { scale: 1, exponent: 1 } } : { name },
  );

  it.each([...specs, { name: 'stosoo', branching: 2 }])(
    'tile the cube, one to a setting: %j',
    (algorithm) => {
      const { history, cube } = searched({ space, algorithm, budget: 25 }, ({ rate }) => rate);
      const partition = new Partition(cube, algorithm.branching);
      const all = leavesOf(partition, history.settings);
      for (const at of [1, 9, 25]) {
        const leaves = all.filter(({ from, until }) => from <= at && at < until);
        const volumes = leaves.map(({ cell }) =>
          cube.axes
            .map((_, d) => partition.bounds(cell, d))
            .reduce((size, [low, high]) => size * (high - low), 1),
        );
        expect(volumes.reduce((a, b) => a + b)).toBeCloseTo(1, 9);
        for (const setting of history.settings.filter(({ trials }) => trials[0].id <= at)) {
          const holders = leaves.filter(({ cell }) => partition.contains(cell, setting.point));
          expect(holders.map((leaf) => leaf.setting === setting)).toEqual([true]);
        }
      }
    },
  );

  it("are SOO's own, so each has its setting at its centre", () => {
    const { history, cube } = searched(
      { space: { x: unit, y: unit }, algorithm: 'soo' },
      ({ x, y }) => x * y,
    );
    const leaves = leavesOf(new Partition(cube), history.settings);
    for (const { cell, setting } of leaves.filter((leaf) => leaf.setting)) {
      cell.point.forEach((centre, d) => expect(setting.point[d]).toBeCloseTo(centre, 9));
    }
    expect(leaves.length).toBeGreaterThanOrEqual(40);
  });
});
