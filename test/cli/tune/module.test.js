import { expect, test } from 'vitest';
import { project } from '../driver.js';
import { isAlive, until } from '../processes.js';

const module = (body, top = '') => `
  import { execSync } from 'node:child_process';
  import { int } from 'stosoo';
  ${top}
  export default {
    space: { x: int(0, 9) },
    direction: 'minimize',
    budget: 4,
    algorithm: 'grid',
    async objective({ x }, trial) {
      ${body};
      return x;
    },
  };`;

test("a module's own output and timers neither spoil --json nor keep the command alive", async () => {
  const top = "const unit: string = 'loaded'; console.log(unit); setInterval(() => {}, 1000);";
  const { run } = project({ 'a.ts': module("process.stdout.write('training\\n')", top) });
  const { code, stdout, stderr } = await run('tune', 'a.ts', '--json', '--budget', 2);
  expect([code, JSON.parse(stdout).trials.length]).toEqual([0, 2]);
  expect(stderr).toMatch(/^loaded\n.*\ntraining\n/);
});

test('each module has its own study, however its path is typed', async () => {
  const { json, path } = project({ 'a/t.mjs': module(''), 'b/t.mjs': module('') });
  await json('tune', 'a/t.mjs', '--json');
  expect(await json('tune', 'b/t.mjs', '--json', '--budget', 1)).toMatchObject({
    name: 'b/t.mjs',
    status: { asked: 1 },
  });
  expect((await json('tune', path('a/t.mjs'), '--json')).name).toBe('a/t.mjs');
});

test('workers are other processes, and a crash in one fails only its trial', async () => {
  const body = `execSync('echo pid ' + process.pid, { stdio: 'inherit' });
                if (trial.id === 2) process.exit(9)`;
  const { child, done } = project({ 'a.js': module(body) }).start([
    'tune',
    'a.js',
    '--workers',
    2,
    '--json',
  ]);
  const { stdout, stderr } = await done;
  expect(JSON.parse(stdout).status).toMatchObject({ complete: 3, failed: 1 });
  const pids = [...stderr.matchAll(/^pid (\d+)/gm)].map(([, pid]) => Number(pid));
  expect(pids).toHaveLength(4);
  expect(pids.filter((pid) => pid === child.pid || isAlive(pid))).toEqual([]);
});

const BLOCK =
  "console.error('blocked'); Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)";

test('a time-out ends a trial that never yields', async () => {
  const { json } = project({ 'a.mjs': module(`if (trial.id === 2) { ${BLOCK} }`) });
  const { trials } = await json('tune', 'a.mjs', '--budget', 2, '--trial-timeout', 2, '--json');
  expect(trials.map(({ reason }) => reason)).toEqual([undefined, 'timed out after 2 s']);
});

test('Ctrl-C ends the run with the best so far', async () => {
  const body = "if (trial.id === 3) await new Promise(() => console.error('waiting'))";
  const top = 'setInterval(() => {}, 1000);';
  const { child, output, done } = project({ 'a.mjs': module(body, top) }).start([
    'tune',
    'a.mjs',
    '--json',
  ]);
  await until(() => output.stderr.includes('waiting'));
  child.kill('SIGINT');
  const { code, stdout } = await done;
  expect(code).toBe(130);
  expect(JSON.parse(stdout)).toMatchObject({
    ended: { reason: 'aborted' },
    status: { complete: 2 },
  });
});

test('a second Ctrl-C stops a trial that never yields', async () => {
  const { start, json } = project({ 'a.mjs': module(`await 0; if (trial.id === 2) { ${BLOCK} }`) });
  const { child, output, done } = start(['tune', 'a.mjs']);
  await until(() => output.stderr.includes('blocked'));
  child.kill('SIGINT');
  await until(() => output.stderr.includes('Press Ctrl-C again'));
  child.kill('SIGINT');
  expect(await done).toMatchObject({
    signal: 'SIGINT',
    stderr: expect.stringContaining('Stopped.'),
  });
  expect((await json('best', '--json')).status.complete).toBe(1);
});

test('an objective that always throws ends the run with its line', async () => {
  const { run } = project({ 'a.ts': module("throw new Error('no data')") });
  const { code, stderr } = await run('tune', 'a.ts');
  expect(code).toBe(1);
  expect(stderr).toContain('Trial 1: no data (a.ts, line 11)');
  expect(stderr).not.toMatch(/^\s+at /m);
});

test.each([
  ['export default {', /a\.ts: .*a\.ts:1:16/],
  ["import { float } from 'stosoo';\nfloat(1, 0);\nnull.x;", /a\.ts, line \d: /],
  ['export default { objectiv() {} }', /with an objective function .* got the keys objectiv/],
  [module('').replace('budget', 'bugdet'), /unknown option 'bugdet'. Did you mean 'budget'/],
])('a broken module is refused (%#)', async (source, message) => {
  expect(await project({ 'a.ts': source }).refusal('tune', 'a.ts')).toMatch(message);
});
