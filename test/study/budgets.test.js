import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createSearch, float, tune } from '../../src/index.js';
import { node } from '../../src/platform/node.js';
import { openSharedStudy, reopenStudy } from '../../src/study/opening.js';
import { runTuning } from '../../src/study/run/tuning.js';
import { newFile, open, OPTIONS, work } from './scripts.js';

const run = (options) => tune({ ...OPTIONS, ...options });
const sum = (values) => values.reduce((a, b) => a + b, 0);
const stepsOf = ({ trials }) => sum(trials.map(({ curve }) => curve.length));

async function tenSteps({ x }, trial) {
  for (let step = 1; step <= 10; step++) {
    if (await trial.report(step, x + 1 / step, { lastStep: 10 })) return undefined;
  }
  return x;
}

/** Stops the clocks, and returns the function that moves them on by some seconds. */
function stopClocks() {
  vi.useFakeTimers({ toFake: ['Date', 'performance'] });
  onTestFinished(() => vi.useRealTimers());
  return (seconds) => vi.advanceTimersByTime(1000 * seconds);
}

test('the runner measures seconds, of failures too, and the budget holds across resumes', async () => {
  const pass = stopClocks();
  const objective = ({ x }, { id }) => (pass(10), id === 2 ? null.oops : x);
  const options = { storage: newFile(), objective, budget: { seconds: 35 } };
  for (let i = 0; i < 2; i++) {
    const { trials, ended } = await run(options);
    expect([ended.reason, ...trials.map(({ seconds }) => seconds)]).toEqual(['budget', 10, 10, 10]);
    pass(1000);
  }
  const tuner = { defaultBudget: 50 };
  const stored = await runTuning(node, { ...OPTIONS, ...options, budget: undefined }, tuner);
  expect(stored.trials).toHaveLength(3);
  expect((await run({ ...options, budget: { seconds: 50 } })).trials).toHaveLength(5);
});

test("a study times trials by the storage's clock, and a report renews a lease", async () => {
  const pass = stopClocks();
  const storage = newFile();
  const study = await open({ storage, budget: { seconds: 1000 } });
  const shell = await reopenStudy(node, storage);
  const { id } = await shell.take({ detached: true, lease: 10 });
  await shell.close();
  pass(8);
  await study.report(id, 1, 1);
  pass(8);
  await study.tell(await study.ask(), 1, { seconds: 100 });
  await study.tell(id, 1);
  expect((await study.trials()).map(({ seconds }) => seconds)).toEqual([16, 100]);
});

test('workers share a budget of steps, and take up what a stopped trial leaves over', async () => {
  const workers = [];
  const options = {
    ...OPTIONS,
    budget: { steps: 60 },
    earlyStopping: false,
    workers: 3,
    async objective(params, trial) {
      workers[trial.id] = trial.worker;
      if (trial.id !== 1) return tenSteps(params, trial);
      // It holds 30 of the steps until the others have used up the rest.
      await trial.report(1, 1, { lastStep: 30 });
      await vi.waitUntil(() => study.snapshot().machine.status().complete === 3);
      await sleep(5);
      return NaN;
    },
  };
  let study;
  const result = await runTuning(node, options, { inProcess: true, onOpen: (it) => (study = it) });
  expect(stepsOf(result)).toBe(51);
  expect(new Set(workers.slice(5)).size).toBe(2);
});

test('quick steps share a write, and all are stored in the end', async () => {
  const pass = stopClocks();
  const storage = newFile();
  const other = await open({ storage, budget: 1 });
  const stored = [];
  async function objective(_, trial) {
    for (let step = 1; step <= 5; step++) {
      pass(0.4);
      await trial.report(step, 1 / step);
      stored.push((await other.trials())[0].curve?.length ?? 0);
    }
    return 0;
  }
  const { trials } = await run({ storage, budget: 1, objective });
  expect(stored).toEqual([0, 0, 3, 3, 3]);
  expect([trials[0].curve.length, await other.trials()]).toEqual([5, trials]);
});

test('writing steps late changes no decision', async () => {
  const options = { ...OPTIONS, algorithm: 'guided', budget: { steps: 80 } };
  const search = createSearch(options);
  for (let trial; (trial = search.ask());) {
    const report = (...given) => search.report(trial, ...given);
    search.tell(trial, await tenSteps(trial.params, { report }));
  }
  const { trials } = await tune({ ...options, objective: tenSteps });
  expect(trials).toMatchObject(search.trials());
  expect(search.status().stopped).toBeGreaterThan(0);
});

test('steps that are not written yet survive a refused call, and give way to another process', async () => {
  stopClocks();
  const storage = newFile();
  const [study, other] = [await open({ storage }), await open({ storage })];
  const trials = [await study.ask(), await study.ask()];
  for (const trial of trials) await study.reportSoon(trial, 1, 0.5, {});
  const runs = [0.5, 7].map((x) => ({ params: { x }, result: 1 }));
  await expect(study.addAll(runs)).rejects.toThrow(/7/);
  await other.fail(2, 'by hand');
  await other.retry(2);
  await study.tell(1, 1);
  const seen = await study.trials();
  expect(seen.map(({ curve }) => curve?.length)).toEqual([1, undefined]);
  expect(await other.trials()).toEqual(seen);
});

test('ignored reports are told once, and not of a trial that is run again', async () => {
  const warnings = [];
  const options = { ...OPTIONS, storage: newFile(), budget: 3, earlyStopping: false };
  const tuner = { onWarning: (message) => warnings.push(message) };
  const first = await open(options);
  await first.report(await first.ask(), 5, 1);
  await first.close();
  await runTuning(node, { ...options, objective: tenSteps }, tuner);
  expect(warnings).toEqual([]);
  const objective = async (...given) => (await tenSteps(...given), tenSteps(...given));
  await runTuning(node, { ...options, budget: 6, objective }, tuner);
  expect(warnings).toEqual([expect.stringMatching(/^Trial 4 reported step 1 after step 10/)]);
});

test('a study that was stored with halving keeps it under the default options', async () => {
  const options = { storage: newFile(), objective: tenSteps };
  const earlyStopping = { grace: 4, reduction: 3 };
  await run({ ...options, earlyStopping, budget: 5 });
  const curves = ({ trials }) => trials.map(({ curve }) => curve.length);
  const halved = curves(await run({ objective: tenSteps, earlyStopping, budget: 20 }));
  expect(curves(await run({ ...options, budget: 20 }))).toEqual(halved);
  expect(halved).toContain(4);
});

/** A guided study past its opening, and one more process on it whose constraint notes when it is called. */
async function watched() {
  const options = {
    ...OPTIONS,
    algorithm: 'guided',
    budget: 50,
    storage: newFile(),
    space: { x: float(0, 1), y: float(0, 1) },
  };
  const other = await open({ ...options, constraint: () => true });
  await work(other, ({ params: { x, y } }) => (x - 0.3) ** 2 + (y - 0.6) ** 2, 12);
  const seen = { locked: false, calls: { true: 0, false: 0 }, beforeLock() {} };
  async function openStorage(...given) {
    const storage = await node.openStorage(...given);
    async function append(...rest) {
      await seen.beforeLock();
      seen.locked = true;
      await storage.append(...rest).finally(() => (seen.locked = false));
    }
    return { ...storage, append };
  }
  const constraint = () => ++seen.calls[seen.locked] > 0;
  const study = await openSharedStudy({ ...node, openStorage }, { ...options, constraint });
  onTestFinished(() => study.close());
  seen.calls = { true: 0, false: 0 };
  return { options, study, other, seen };
}

test('a setting is chosen before the lock is taken, even if results come in meanwhile', async () => {
  const { study, other, seen } = await watched();
  const running = await other.ask();
  seen.beforeLock = () => other.tell(running, 0.1);
  expect((await study.ask()).id).toBe(14);
  expect(seen.calls.false).toBeGreaterThan(100);
  expect(seen.calls.true).toBe(0);
});

test('a setting that another process took meanwhile is chosen anew, within the budget', async () => {
  const { options, study, other, seen } = await watched();
  let taken;
  seen.beforeLock = async () => (taken = await other.ask());
  const trial = await study.ask();
  expect([taken.id, trial.id, trial.replicate]).toEqual([13, 14, false]);
  seen.beforeLock = () => open({ ...options, budget: 14, constraint: () => true });
  expect(await study.ask()).toBeUndefined();
  seen.beforeLock = () => {};
});
