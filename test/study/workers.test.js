import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { isRunning, launch, newFile, open, script, start, until } from './scripts.js';

const dist = (file) => new URL(`../../dist/src/${file}`, import.meta.url);

const TUNER = `
  const { runTuning } = await import('${dist('study/run/tuning.js')}');
  const { node } = await import('${dist('platform/node.js')}');`;

test('workers run a closure at once, are reused, and repeat no output', async () => {
  const run = start(`
    say('top');
    const offset = 10;
    const { trials } = await tune({ ...options, workers: 2, async objective({ x }, trial) {
      fs.writeFileSync('worker' + trial.worker, '');
      block(() => fs.existsSync('worker0') && fs.existsSync('worker1'));
      say([trial.worker, process.pid, isWorker]);
      await trial.report(1, x);
      return x + offset;
    } });
    say(trials);`);
  const said = await run.finished();
  expect(said).toHaveLength(12);
  expect(said[0]).toBe('top');
  const workers = [...new Map(said.slice(1, -1).map((one) => [one[1], one])).values()].sort();
  expect(workers).toMatchObject([0, 1].map((index) => [index, expect.any(Number), true]));
  expect(workers.some(([, pid]) => isRunning(pid))).toBe(false);
  for (const { params, score, curve } of said.at(-1)) {
    expect([score, curve]).toEqual([params.x + 10, [{ step: 1, score: params.x }]]);
  }
});

test('a crash or a lack of memory fails that trial and replaces the worker', async () => {
  const run = start(
    `const ways = [
       () => 1,
       () => process.exit(3),
       () => process.kill(process.pid, 'SIGKILL'),
       () => new Promise(() => setTimeout(() => null.oops)),
       () => { for (const all = []; ; ) all.push(Array(1e5).fill(0.5)); },
       () => { throw new Error('diverged'); },
       () => NaN,
       () => 2,
     ];
     const { trials } = await tune({ ...options, budget: 8, workers: 1, objective: (_, { id }) => ways[id - 1]() });
     say(trials.map(({ score, reason }) => score ?? reason));`,
    {},
    { launcher: [process.execPath, '--max-old-space-size=64'] },
  );
  await run.done;
  expect(JSON.parse((await run.done).stdout.trim().split('\n').at(-1))).toEqual([
    1,
    'the worker exited with code 3',
    'the worker was ended by SIGKILL, perhaps for lack of memory',
    expect.stringMatching(/^the worker exited with code 1: TypeError.*oops/),
    'the worker ran out of memory',
    'diverged',
    'score was NaN',
    2,
  ]);
});

/** An objective that starts a program of its own, says both process ids, and never yields. */
const STUCK = `
  const { spawn } = await import('node:child_process');
  const stuck = () => { say([process.pid, spawn('sleep', ['600']).pid]); block(); };
  const objective = ({ x }, { id }) => (id === 1 ? x : stuck());`;

const allGone = (pids) => until(() => !pids.some(isRunning));

test('a time-out ends a worker that never yields, with its children', async () => {
  const run = start(`${STUCK}
    const { trials } = await tune({ ...options, budget: 2, workers: 1, trialTimeout: 0.5, objective: stuck });
    say(trials.map(({ reason }) => reason));`);
  const said = await run.finished();
  expect(said.pop()).toEqual(Array(2).fill('timed out after 0.5 s'));
  expect(new Set(said.flat()).size).toBe(2 * said.length);
  await allGone(said.flat());
});

test.each(['SIGINT', 'SIGKILL'])(
  '%s leaves no process behind and no trial lost',
  async (signal) => {
    const storage = newFile();
    const run = start(`${STUCK} await tune({ ...options, workers: 2, objective });`, { storage });
    const pids = (await run.hasSaid(2)).flat();
    run.child.kill(signal);
    const { code, stderr } = await run.done;
    if (signal === 'SIGINT') {
      expect(code).toBe(130);
      expect(stderr).toMatch(/best so far:\n {2}\{"x":.*\nRun the script again to resume/);
    }
    await allGone(pids);
    const study = await open({ storage });
    expect([(await study.ask()).id, (await study.ask()).id]).toEqual([2, 3]);
  },
);

test('a script may make several calls: in turn, at once, and inside a trial', async () => {
  const run = start(`
    const few = { ...options, budget: 2 };
    const first = await tune({ ...few, seed: undefined, objective: () => (say('once'), Math.random()) });
    const failure = await tune({ ...few, objective: () => null.oops }).catch((error) => error.name);
    const inner = async () => (await tune({ ...few, objective: () => 5 })).best.mean;
    const later = await Promise.all([
      tune({ ...few, workers: 1, objective: () => first.best.mean + failure.length }),
      tune({ ...few, workers: 1, objective: inner }),
    ]);
    say([first.best.mean + failure.length, ...later.map(({ best }) => best.mean)]);`);
  const [once, twice, [expected, ...got]] = await run.finished();
  expect([once, twice, ...got]).toEqual(['once', 'once', expected, 5]);
});

test('a TypeScript file run by jiti, and code given to node -e, can have workers', async () => {
  const body = `say((await tune({ ...options, workers: 1, objective: () => (isWorker ? 1 : 0) })).best.mean);`;
  const jiti = join(
    createRequire(import.meta.url).resolve('jiti/package.json'),
    '../lib/jiti-cli.mjs',
  );
  const launcher = [process.execPath, jiti];
  const typed = start(`const typed: number = 1; ${body}`, {}, { launcher, file: 'main.ts' });
  expect(await typed.finished()).toEqual([1]);
  const inline = launch([process.execPath, '--input-type=module', '-e', script(body)]);
  expect(await inline.finished()).toEqual([1]);
});

test.each([
  [`throw new Error('port in use')`, /exited with code 1 without reaching[^]*port in use/],
  [`options.space.x.high = 2`, /without reaching this tune call.*same space/],
])('a worker that does not reach the call (%s) ends the run', async (detour, message) => {
  const run = start(
    `if (isWorker) ${detour}; await tune({ ...options, workers: 1, objective: () => 1 });`,
  );
  expect(await run.done).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
});

test("a worker's messages, set-up errors and wrong results reach the tuner", async () => {
  const run = start(`${TUNER}
    const { SetupError } = await import('${dist('study/run/errors.js')}');
    const objectives = [
      (_, trial) => { trial.send(Float32Array.of(0.5)); throw new SetupError('no such metric'); },
      () => ({ dataSync() {} }),
      () => ({ score: { dataSync() {} } }),
    ];
    for (const objective of objectives) {
      const onMessage = (weights, { id }) => say([id, weights.constructor.name, weights[0]]);
      await runTuning(node, { ...options, workers: 1, objective }, { onMessage }).catch((e) => say(String(e)));
    }`);
  expect(await run.finished()).toEqual([
    [1, 'Float32Array', 0.5],
    'InputError: no such metric',
    ...Array(2).fill(expect.stringMatching(/^InputError: .*got a tensor. Read it/)),
  ]);
});

test("a crashed trial is retried, and a mistake in a worker's extras costs no score", async () => {
  const run = start(`
    const { trials } = await tune({ ...options, budget: 1, workers: 1, retries: 1, objective() {
      if (!fs.existsSync('tried')) (fs.writeFileSync('tried', ''), process.exit(3));
      return { score: 1, url: new URL('file:///a.pt'), predict() {} };
    } });
    say(trials[0]);`);
  expect(await run.finished()).toMatchObject([
    { score: 1, retries: 1, info: { url: 'file:///a.pt' } },
  ]);
  expect((await run.done).stderr).toMatch(/^stosoo: .* 'predict', which is a function[^\n]*\n$/);
});

test('workers start while their parent prepares, and go if that fails', async () => {
  const storage = newFile();
  const run = start(
    `${TUNER}
    async function prepare() {
      if (isWorker) return (fs.writeFileSync('next', String(process.pid)), fs.renameSync('next', 'pid'));
      block(() => fs.existsSync('pid'));
      throw new Error(fs.readFileSync('pid', 'utf8'));
    }
    await runTuning(node, { ...options, workers: 1, objective: () => 1 }, { prepare }).catch((e) => say(+e.message));`,
    { storage },
  );
  const [pid] = await run.finished();
  expect([isRunning(pid), existsSync(storage)]).toEqual([false, false]);
});

test('with an objective that yields, Ctrl-C prints the best so far without workers', async () => {
  const run = start(`${TUNER}
    const objective = ({ x }, { id, signal }) => (id === 1 ? x : (say(id), sleep(1e6, 1, { signal })));
    await runTuning(node, { ...options, objective }, { yields: true });`);
  await run.hasSaid(1);
  run.child.kill('SIGINT');
  expect(await run.done).toMatchObject({
    code: 130,
    stderr: expect.stringMatching(/best so far:\n {2}\{"x":/),
  });
});
