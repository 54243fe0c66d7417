import { describe, expect, test } from 'vitest';
import { choice, createSearch, float, int, openStudy } from '../../src/index.js';
import { ALGORITHMS } from '../../src/search/algorithms/registry.js';
import { node } from '../../src/platform/node.js';
import { reopenStudy } from '../../src/study/opening.js';
import { newFile, open, OPTIONS, work } from './scripts.js';

describe.each(ALGORITHMS)('%s', (name) => {
  const options = {
    space: {
      x: float(0, 1),
      kind: choice(['a', 'b']),
      n: int(1, 50, { log: true, when: { kind: 'b' } }),
    },
    algorithm: name === 'stochastic-doo' ? { name, semiMetric: { scale: 2, exponent: 1 } } : name,
    budget: 60,
    constraint: ({ x, n }) => x > 0.2 || n === undefined,
    tryFirst: [{ x: 0.3, kind: 'a' }],
    knownResults: [{ params: { x: 0.7, kind: 'a' }, score: 0.5 }],
  };

  async function run(search, count) {
    for (let i = 0, trial; i < count && (trial = await search.ask()); i++) {
      const { x, n = 3 } = trial.params;
      const score = x > 0.9 ? NaN : (x - 0.4) ** 2 + n / 100 + (trial.seed % 100) / 2000;
      if (!(await search.report(trial, 3, 2 * score))) await search.tell(trial, score);
    }
  }

  test('30 trials, a restart and 30 more equal 60 in one go', async () => {
    const whole = createSearch({ ...OPTIONS, ...options });
    await run(whole, 60);
    const storage = newFile();
    for (let i = 0; i < 2; i++) {
      const part = await open({ ...options, storage });
      await run(part, 30);
      await part.close();
    }
    const study = await open({ ...options, storage });
    expect(whole.trials().length).toBeGreaterThan(31);
    expect(await study.trials()).toMatchObject(whole.trials());
    expect(await study.best()).toEqual(whole.best());
  });
});

test("calls that overlap are served in order, and each sees the others' changes", async () => {
  const storage = newFile();
  const [a, b] = [await open({ storage }), await open({ storage })];
  const trials = await Promise.all([a.ask(), a.ask(), a.ask()]);
  expect(trials.map(({ id }) => id)).toEqual([1, 2, 3]);
  await Promise.all(trials.map((trial) => b.tell(trial, trial.id)));
  const [first] = await a.trials();
  expect(first).toMatchObject({ score: 1, worker: expect.stringContaining(`:${process.pid}`) });
  expect(first.endedAt).toBeGreaterThanOrEqual(first.startedAt);
});

test('metrics, limits and several objectives are stored', async () => {
  const storage = newFile();
  const goal = {
    direction: undefined,
    objectives: { accuracy: 'maximize', bytes: 'minimize' },
    limits: { ms: { max: 5 } },
  };
  const study = await open({ ...goal, storage });
  const search = createSearch({ ...OPTIONS, ...goal });
  for (const each of [study, search]) {
    await work(each, ({ params: { x } }) => ({ accuracy: x, bytes: 100 * x, ms: 10 * x }));
  }
  const again = await openStudy({ storage });
  expect(await again.trials()).toMatchObject(search.trials());
  expect(await again.front()).toEqual(search.front());
  await again.close();
});

test('a wrong call is refused and changes nothing', async () => {
  const study = await open({ storage: newFile() });
  await work(study, undefined, 1);
  const trial = await study.ask();
  const before = await study.trials();
  await expect(study.tell(trial, '1')).rejects.toThrow(/must be a number/);
  await expect(study.tell(99, 1)).rejects.toThrow(/unknown trial 99/);
  await expect(study.tell(null, 1)).rejects.toThrow(/unknown trial/);
  await expect(study.tell(1, 5)).rejects.toThrow(/already/);
  expect(await study.trials()).toEqual(before);
  await study.close();
  await expect(study.ask()).rejects.toThrow(/is closed/);
});

test('many runs are added all together or not at all', async () => {
  const storage = newFile();
  await open({ storage });
  const study = await reopenStudy(node, storage);
  const runs = [
    { params: { x: 0.1 }, result: 1 },
    { params: { x: 0.2 }, reason: 'diverged' },
  ];
  await expect(study.addAll([...runs, { params: { x: 7 }, result: 1 }])).rejects.toThrow(/7/);
  expect(await study.trials()).toEqual([]);
  await study.addAll(runs);
  expect(await study.trials()).toMatchObject([{ score: 1 }, { reason: 'diverged' }]);
  await study.close();
});

test('closing gives trials back, any number of times', async () => {
  const storage = newFile();
  for (let i = 0; i < 5; i++) {
    const study = await open({ storage });
    expect((await study.ask()).id).toBe(1);
    await study.close();
  }
  expect(await (await open({ storage })).trials()).toMatchObject([{ waiting: true }]);
});

test('of a trial that changed hands, the first result counts, once', async () => {
  const storage = newFile();
  const first = await open({ storage });
  const trials = [await first.ask(), await first.ask()];
  await first.release();
  const second = await open({ storage });
  expect([await second.ask(), await second.ask()]).toEqual(trials);

  await first.tell(1, 0.1);
  await second.tell(1, 0.2);
  await first.fail(2, 'too late to matter');
  await second.tell(2, 0.3);
  await first.tell(2, 0.4);
  expect((await first.trials()).map(({ score }) => score)).toEqual([0.1, 0.3]);
  await expect(second.tell(2, 0.5)).rejects.toThrow(/already/);
});

test('a study with a constraint hands out nothing to a process that lacks it', async () => {
  const storage = newFile();
  await open({ storage, constraint: ({ x }) => x < 0.5 });
  const shell = await reopenStudy(node, storage);
  await expect(shell.take({ detached: true })).rejects.toThrow(/has a constraint/);
  await shell.close();
});
