import { once } from 'node:events';
import { existsSync, rmSync } from 'node:fs';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { choice, createSearch, float, restoreSearch, tune } from '../../src/index.js';
import { node } from '../../src/platform/node.js';
import { openSharedStudy, reopenStudy } from '../../src/study/opening.js';
import { BadSetting } from '../../src/study/run/errors.js';
import { deleteStudy, viewStudy } from '../../src/study/stored.js';
import { newFile, open, OPTIONS, work } from './scripts.js';

const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
beforeEach(() => void warn.mockClear());
const warned = () => warn.mock.calls.map(([message]) => message);

const run = (options) => tune({ ...OPTIONS, objective: ({ x }) => x, ...options });
const states = ({ trials }) => trials.map(({ state }) => state);
const broken = () => null.oops;

describe('from', () => {
  const [x, kind] = [float(0, 1), choice(['a', 'b'])];
  async function old(space) {
    const storage = newFile();
    const { trials } = await run({ storage, space });
    const from = (options) => open({ storage, name: 'new', from: 'default', ...options });
    return { trials, from };
  }

  test('carries stopped and failed trials with all that they hold, but none that is retracted or running', async () => {
    const options = { storage: newFile(), earlyStopping: { grace: 1, reduction: 2 } };
    const source = await open(options);
    for (const score of [1, 2, 3, NaN, 0]) {
      const trial = await source.ask();
      await source.report(trial, 1, score, { lastStep: 9, seconds: 2 });
      await source.tell(trial, { score, log: `${score}.txt` }, { seconds: 5 });
    }
    await source.retract(5);
    await source.ask();
    const study = await open({ ...options, name: 'new', from: 'default', budget: { seconds: 9 } });
    const kept = ({ params, state, score, reason, curve, lastStep, seconds, info }) => ({
      params,
      state,
      score,
      reason,
      curve,
      lastStep,
      seconds,
      info,
    });
    const trials = await study.trials();
    expect(states({ trials })).toEqual(['complete', 'complete', 'stopped', 'failed']);
    expect(trials.map(kept)).toEqual((await source.trials()).slice(0, 4).map(kept));
    expect(await study.status()).toMatchObject({ asked: 0, seconds: { spent: 0 } });
  });

  test('leaves behind the failures of a run that gave up', async () => {
    const storage = newFile();
    await run({ storage, budget: 2, objective: (_, { id }) => [1, NaN][id - 1] });
    await expect(run({ storage, objective: broken })).rejects.toThrow(/will not count/);
    expect(await (await open({ storage, name: 'new', from: 'default' })).trials()).toHaveLength(2);
  });

  test('fills in a parameter that was added, and says how to when it is not told', async () => {
    const { trials, from } = await old({ x });
    const space = { x, widths: choice([[64], [64, 32]]) };
    await expect(from({ space, name: 'default' })).rejects.toThrow('--fill widths=VALUE');
    await expect(from({ space })).rejects.toThrow('fill: { widths: VALUE }');
    const study = await from({ space, from: { name: 'default', fill: { widths: [64] } } });
    expect(await study.trials()).toMatchObject(
      trials.map(({ params, score }) => ({ params: { ...params, widths: [64] }, score })),
    );
    expect(warned()).toEqual([]);
  });

  test('fills a conditional parameter only where it is active, and warns of trials that lack it', async () => {
    const { trials, from } = await old({ x, kind });
    const space = { x, kind, y: float(0, 1, { when: { kind: 'b' } }) };
    const filled = await from({ space, from: { name: 'default', fill: { y: 0 } } });
    expect((await filled.trials()).map(({ params }) => params.y)).toEqual(
      trials.map(({ params }) => ({ b: 0 })[params.kind]),
    );
    await from({ space, name: 'unfilled' });
    expect(warned()).toEqual([expect.stringMatching(/left out, as they lack y/)]);
  });

  test('drops a parameter that was removed, or keeps the trials that had the value given', async () => {
    const { trials, from } = await old({ x, kind });
    expect(await (await from()).trials()).toHaveLength(10);
    const fixed = await from({ name: 'fixed', from: { name: 'default', fill: { kind: 'a' } } });
    expect((await fixed.trials()).map(({ params }) => params)).toEqual(
      trials.flatMap(({ params }) => (params.kind === 'a' ? { x: params.x } : [])),
    );
    expect(warned()).toEqual([expect.stringMatching(/whatever their kind/)]);
  });

  test.each([
    [{ fill: { knid: 'a' } }, "Did you mean 'kind'?"],
    [{ fill: { kind: 'a', x: 0 } }, 'have their own x'],
    [{ fill: { kind: 'c' } }, "got 'c'"],
    [{ fill: 'a' }, 'expected an object'],
    [{ fil: {} }, "Did you mean 'fill'?"],
    [{ name: undefined }, 'from.name must be'],
  ])('%j is refused', async (given, message) => {
    const { from } = await old({ x });
    const options = { space: { x, kind }, from: { name: 'default', ...given } };
    await expect(from(options)).rejects.toThrow(message);
  });
});

describe('learnFrom', () => {
  const learner = { algorithm: 'guided', name: 'new' };
  const lessonsOf = (study) => study.snapshot().machine.history.lessons;

  test('takes names, other storages and lists, each in its own direction, and outlives them', async () => {
    const [storage, elsewhere] = [newFile(), newFile()];
    const { trials } = await run({ storage, name: 'january' });
    await run({ storage: elsewhere, direction: 'maximize', objective: ({ x }) => -x });
    const options = { ...learner, storage, learnFrom: ['january', { storage: elsewhere }, trials] };
    const study = await open(options);
    expect(study.arrival.learned).toEqual({ studies: 3, trials: 30 });
    expect([await study.trials(), await study.best()]).toEqual([[], undefined]);
    const search = createSearch({ ...OPTIONS, algorithm: 'guided', learnFrom: [trials] });
    const [lesson] = restoreSearch(search.save()).history.lessons;
    expect(lessonsOf(study)).toEqual([
      { ...lesson, name: 'january' },
      { ...lesson, name: 'default' },
      lesson,
    ]);

    await deleteStudy(node, storage, 'january');
    rmSync(elsewhere);
    expect(lessonsOf(await open(options))).toEqual(lessonsOf(study));
    expect(lessonsOf(await open({ ...options, learnFrom: undefined }))).toEqual(lessonsOf(study));
    expect(warned()).toEqual([]);
    await open({ ...options, learnFrom: ['february'] });
    expect(warned()).toEqual([expect.stringMatching(/keeps what it learned from 'january'/)]);
  });

  test('can be given on resuming, with the parameters in another order', async () => {
    const [x, y] = [float(0, 1), float(0, 1)];
    const learnFrom = [(await run()).trials];
    const options = { ...learner, storage: newFile() };
    await open({ ...options, space: { x, y } });
    expect(lessonsOf(await open({ ...options, space: { y, x }, learnFrom }))).toMatchObject([
      { axes: [0] },
    ]);
  });

  test.each([
    ['january', 'learnFrom must be a list'],
    [[7], "learnFrom[0] must be a study's name"],
    [[{ params: { x: 1 }, score: 1 }], 'or a list of trials'],
    [[{ storage: 'a.db', nmae: 'b' }], "Did you mean 'name'?"],
    [['new'], 'cannot learn from itself'],
    [['january'], 'does not exist'],
  ])('%j is refused, and leaves no file', async (learnFrom, message) => {
    const storage = newFile();
    await expect(open({ ...learner, storage, learnFrom })).rejects.toThrow(message);
    expect(existsSync(storage)).toBe(false);
  });
});

test('a retraction and a retry are stored, and the next run takes the trial up', async () => {
  const storage = newFile();
  const objective = ({ x }, { id }) => ({ 2: -1, 3: NaN })[id] ?? x;
  await run({ storage, objective });
  const shell = await reopenStudy(node, storage);
  await shell.retract(2, 'postgres://me:secret@host/db was stale');
  await shell.retry(3);
  expect((await shell.trials())[2]).toMatchObject({ state: 'running', waiting: true });
  await shell.close();
  const { trials, best } = await run({ storage });
  expect(trials).toHaveLength(10);
  expect(trials[1].reason).toBe('postgres://me@host/db was stale (its score was -1)');
  expect(trials[2]).toMatchObject({ score: trials[2].params.x, retries: 1 });
  expect(best.mean).toBeGreaterThan(0);
});

test('a retraction outlasts the failures of a run that gave up', async () => {
  const storage = newFile();
  await run({ storage, budget: 1 });
  await expect(run({ storage, objective: broken })).rejects.toThrow(/all failed/);
  await (await open({ storage })).retract(1);
  expect(states(await run({ storage }))[0]).toBe('retracted');
});

describe('retries', () => {
  test('run a trial that threw again, up to the stated number of times', async () => {
    const runs = [];
    const seen = [];
    function objective({ x }, { id }) {
      runs.push(id);
      if (id === 4) throw new BadSetting('diverged');
      return runs.filter((other) => other === id).length > id ? x : id === 5 ? NaN : broken();
    }
    const onTrial = ({ trial }) => seen.push(trial.id);
    const result = await run({ budget: 5, retries: 2, objective, onTrial });
    expect(runs).toEqual([1, 1, 2, 2, 2, 3, 3, 3, 4, 5]);
    expect(states(result)).toEqual(['complete', 'complete', ...Array(3).fill('failed')]);
    expect(seen).toEqual([1, 2, 3, 4, 5]);
  });

  test('spare a trial that timed out', async () => {
    const objective = vi.fn((_, { signal }) => once(signal, 'abort'));
    await run({ budget: 1, retries: 2, trialTimeout: 0.01, objective });
    expect(objective).toHaveBeenCalledTimes(1);
  });

  test('do not keep a broken run from giving up, nor make its failures count', async () => {
    const storage = newFile();
    await expect(run({ storage, retries: 1, objective: broken })).rejects.toThrow(/will not count/);
    expect(states(await run({ storage }))).toEqual(Array(10).fill('complete'));
  });
});

test('a study that reached its target stays ended, until the target is moved or left out', async () => {
  const storage = newFile();
  const options = { storage, noise: 'none', objective: (_, { id }) => 1 / id };
  const ends = [];
  for (const until of [0.4, 0.4, 0.2, undefined]) {
    const { ended, trials } = await run({ ...options, until });
    ends.push(`${ended.reason} ${trials.length}`);
  }
  expect(ends).toEqual(['target 3', 'target 3', 'target 5', 'budget 10']);
});

test('a reader without the constraint recommends nothing that it rules out', async () => {
  const storage = newFile();
  const options = { storage, constraint: ({ x }) => x > 0.5 };
  await run({ ...options, knownResults: [{ params: { x: 0.1 }, score: -1 }] });
  async function bestX() {
    const view = await viewStudy(node, storage);
    await view.close();
    return view.machine.best().params.x;
  }
  expect(await bestX()).toBeGreaterThan(0.5);
  await open({ storage, constraint: () => true });
  expect(await bestX()).toBe(0.1);
});

test('a change of sources is told for as long as there are scores from before it', async () => {
  const storage = newFile();
  async function visit(script, trials) {
    const study = await openSharedStudy(node, { ...OPTIONS, storage }, { sources: { script } });
    await work(study, undefined, trials);
    await study.close();
    return study.arrival.changed;
  }
  expect([await visit('typo', 0), await visit('a', 1)]).toEqual([[], []]);
  const change = { name: 'script', was: 'a', now: 'b', mixed: false };
  expect([await visit('b', 0), await visit('a', 0), await visit('b', 1)]).toEqual([
    [change],
    [],
    [change],
  ]);
  expect(await visit('b', 0)).toEqual([{ ...change, mixed: true }]);
});

test('notes are stored, and come along with from', async () => {
  const storage = newFile();
  const study = await open({ storage });
  await study.note(() => ({ unit: 'ms', other: 1 }));
  expect(await study.note(({ other }) => ({ other: other + 1 }))).toEqual({ unit: 'ms', other: 2 });
  expect((await open({ storage, name: 'new', from: 'default' })).snapshot().notes.unit).toBe('ms');
});
