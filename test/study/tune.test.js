import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { choice, createSearch, float, tune } from '../../src/index.js';
import { node } from '../../src/platform/node.js';
import { SetupError } from '../../src/study/run/errors.js';
import { runTuning } from '../../src/study/run/tuning.js';
import { newFile, open, OPTIONS, work } from './scripts.js';

const run = (options) => tune({ ...OPTIONS, objective: ({ x }) => x, ...options });
const states = ({ trials }) => trials.map(({ state, waiting }) => (waiting ? 'waiting' : state));
const never = () => new Promise(() => {});
function broken() {
  throw new TypeError('model is undefined');
}

test('tune does what an ask/tell loop does, and reports each trial', async () => {
  const search = createSearch(OPTIONS);
  await work(search);
  const seen = [];
  const result = await run({
    onTrial: ({ trial, status, best }) => seen.push([trial.id, status.complete, best().mean]),
  });
  expect(result).toMatchObject({ best: search.best(), trials: search.trials() });
  expect(result.ended.reason).toBe('budget');
  expect(seen).toHaveLength(10);
  expect(seen.at(-1)).toEqual([10, 10, search.best().mean]);
});

test('a used-up space ends the run with its reason', async () => {
  const { ended, trials } = await run({ space: { x: choice([1, 2]) }, noise: 'none' });
  expect([ended.reason, trials.length]).toEqual(['exhausted', 2]);
});

test('several objectives give a front and no best', async () => {
  const objectives = { a: 'minimize', b: 'maximize' };
  const result = await run({
    direction: undefined,
    objectives,
    objective: ({ x }) => ({ a: x, b: x }),
  });
  expect(result.best).toBeUndefined();
  expect(Object.keys(result.front[0].metrics)).toEqual(['a', 'b']);
});

test('a throw or NaN fails that trial alone', async () => {
  const result = await run({
    budget: 6,
    objective: (_, { id }) => (id < 5 ? broken() : [NaN, 1][id - 5]),
  });
  expect(states(result)).toEqual([...Array(5).fill('failed'), 'complete']);
  expect(result.trials[0].reason).toBe('model is undefined');
});

test('a trial that is told to stop ends with its curve and no score', async () => {
  async function objective(_, trial) {
    for (let step = 1; step <= 9; step++) {
      if (await trial.report(step, trial.id / step)) return trial.id % 2 ? undefined : 0;
    }
    return trial.id / 9;
  }
  const { trials, best } = await run({ objective, earlyStopping: { reduction: 3 } });
  for (const trial of trials.slice(-2)) {
    expect(trial).toMatchObject({ state: 'stopped', score: undefined, curve: { length: 4 } });
  }
  expect(best.trialIds).toEqual([1]);
});

test.each([
  [{ objective: undefined }, /objective must be a function/],
  [{ worker: 2 }, /Did you mean 'workers'/],
  [{ workers: 0 }, /workers must be/],
  [{ workers: 2 }, /no script to run/],
  [{ timeLimit: '5m' }, /timeLimit \(in seconds\) must be/],
  [{ signal: new AbortController() }, /controller\.signal/],
  [{ objective: () => {} }, /must be a number, got undefined/],
  [{ objective: (_, trial) => trial.report('1', 1) }, /the step must be/],
])('%o is refused', async (options, message) => {
  await expect(run(options)).rejects.toThrow(message);
});

describe('a run whose first trials all throw', () => {
  test('stops with the cause, and after the fix runs as if it had never failed', async () => {
    const storage = newFile();
    const tryFirst = [{ x: 0.5 }];
    for (let i = 0; i < 2; i++) {
      const error = await run({ storage, tryFirst, objective: broken }).catch((thrown) => thrown);
      expect(error.message).toMatch(
        /first 5 trials all failed.*model is undefined\n.*will not count/,
      );
      expect(error.cause).toBeInstanceOf(TypeError);
    }
    const onlooker = await open({ storage });
    expect(await onlooker.status()).toMatchObject({ failed: 5 });

    const fixed = { space: { x: float(0, 2) }, tryFirst };
    const { trials } = await run({ ...fixed, storage });
    expect(trials.map(({ score }) => score)).toEqual((await run(fixed)).trials.map((t) => t.score));
    expect(await onlooker.trials()).toEqual(trials);
  });

  test('keeps the results and failures of earlier runs', async () => {
    const storage = newFile();
    const earlier = await run({ storage, budget: 2, objective: (_, { id }) => [1, NaN][id - 1] });
    await expect(run({ storage, objective: broken })).rejects.toThrow(/all failed/);
    const later = await run({ storage });
    expect(later.trials.slice(0, 2)).toEqual(earlier.trials);
    expect(states(later).slice(2)).toEqual(Array(8).fill('complete'));
  });

  test('keeps a result that came after it', async () => {
    const storage = newFile();
    await expect(run({ storage, objective: broken })).rejects.toThrow(/all failed/);
    await work(await open({ storage }), () => 42, 1);
    expect((await run({ storage })).trials[5].score).toBe(42);
  });

  test('says that its failures count when another process got a result meanwhile', async () => {
    const storage = newFile();
    const other = await open({ storage });
    const objective = async (_, { id }) => (id === 1 && (await work(other, () => 42, 1)), broken());
    await expect(run({ storage, objective })).rejects.toThrow(/These failures count/);
    expect(states(await run({ storage })).filter((state) => state === 'failed')).toHaveLength(5);
  });

  test('stops under a small budget too, and goes on under a larger giveUpAfter', async () => {
    await expect(run({ budget: 2, objective: broken })).rejects.toThrow(/first 2 trials/);
    const objective = (_, { id }) => (id < 8 ? broken() : 1);
    expect((await run({ giveUpAfter: 8, objective })).best.mean).toBe(1);
  });

  test('is not one whose slow first trial is still running', async () => {
    const failures = {};
    const slow = new Promise((resolve) => (failures.resolve = resolve));
    const objective = (_, { id }) =>
      id === 1 ? slow : (id === 10 && failures.resolve(1), broken());
    const { best } = await runTuning(
      node,
      { ...OPTIONS, workers: 2, objective },
      { inProcess: true },
    );
    expect(best.mean).toBe(1);
  });
});

test('a SetupError ends the run at once and costs no budget', async () => {
  const storage = newFile();
  function objective({ x }, { id }) {
    if (id === 3) throw new SetupError('python: no such program');
    return x;
  }
  await expect(run({ storage, objective })).rejects.toThrow('python: no such program');
  expect(states(await run({ storage }))).toEqual(Array(10).fill('complete'));
});

describe('an abort', () => {
  const abortedAtThird = (storage, objective) => {
    const controller = new AbortController();
    return run({
      storage,
      signal: controller.signal,
      objective: ({ x }, trial) => (trial.id < 3 ? x : (controller.abort(), objective(trial))),
    });
  };

  test.each([
    ['never ends', never],
    ['throws', (trial) => trial.signal.throwIfAborted()],
    ['ends early on its signal', (trial) => (trial.signal.aborted ? -1 : 1)],
    ['ends early on a report', async (trial) => ((await trial.report(1, 1)) ? -1 : 1)],
  ])('gives back a trial that %s, to be run on resuming', async (_, objective) => {
    const storage = newFile();
    const result = await abortedAtThird(storage, objective);
    expect([result.ended.reason, ...states(result)]).toEqual([
      'aborted',
      'complete',
      'complete',
      'waiting',
    ]);
    expect(result.best.mean).toBeGreaterThan(0);
    const scores = ({ trials }) => trials.map(({ score }) => score);
    expect(scores(await run({ storage }))).toEqual(scores(await run()));
  });

  test('keeps the score of a trial that finished regardless', async () => {
    expect((await abortedAtThird(undefined, () => -1)).best.mean).toBe(-1);
  });

  test('before the start runs nothing', async () => {
    expect(await run({ signal: AbortSignal.abort() })).toMatchObject({
      trials: [],
      best: undefined,
    });
  });
});

test('a time limit ends the run, whether or not the objective yields', async () => {
  for (const objective of [({ x }) => x, (_, trial) => sleep(1e6, 1, { signal: trial.signal })]) {
    expect((await run({ objective, budget: 1e7, timeLimit: 0.05 })).ended.reason).toBe(
      'time-limit',
    );
  }
  const month = 31 * 86_400;
  const long = await run({ objective: () => sleep(2, 1), timeLimit: month, trialTimeout: month });
  expect(states(long)).toEqual(Array(10).fill('complete'));
});

test('a trial that passes its time-out fails, and its signal fires', async () => {
  const objective = (_, { signal }) => once(signal, 'abort').then(() => 1);
  const { trials } = await run({ objective, budget: 2, trialTimeout: 0.01 });
  expect(trials).toMatchObject(
    Array(2).fill({ state: 'failed', reason: 'timed out after 0.01 s' }),
  );
});

test('a trial that someone else has ended does not end the run', async () => {
  const storage = newFile();
  const other = await open({ storage });
  const objective = async ({ x }, { id }) => (id === 2 && (await other.fail(id, 'by hand')), x);
  expect(states(await run({ storage, budget: 3, objective }))).toEqual([
    'complete',
    'failed',
    'complete',
  ]);
});

test('a tuner runs calls at once, each with its index, and has the study to hand', async () => {
  const calls = [];
  let allStarted;
  const together = new Promise((resolve) => (allStarted = resolve));
  async function objective({ x }, trial) {
    trial.send(trial.worker);
    if (trial.id === 3) allStarted();
    return together.then(() => x);
  }
  const options = { ...OPTIONS, storage: newFile(), budget: undefined, workers: 3, objective };
  await runTuning(node, options, {
    inProcess: true,
    defaultBudget: 3,
    settings: { metric: 'loss' },
    onOpen: ({ arrival }) => calls.push(arrival.created),
    onMessage: (worker) => calls.push(worker),
    onEnd: async (study) => calls.push((await study.status()).complete),
  });
  expect(calls).toEqual([true, 0, 1, 2, 3]);
  await expect(
    runTuning(node, options, { inProcess: true, defaultBudget: 3, settings: { metric: 'acc' } }),
  ).rejects.toThrow("metric was 'loss' and is now 'acc'");
});
