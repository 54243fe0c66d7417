import { expect, onTestFinished, test } from 'vitest';
import { runCli } from '../../../cli/parser.js';
import { float, openStudy } from '../../../src/index.js';
import { project } from '../driver.js';
import { until } from '../processes.js';

const CREATE = ['create', '--param', 'x=float(-1,1)', '--minimize', 'loss', '--json'];

test('a study is created, asked and told from the shell', async () => {
  const { json, run, refusal, path } = project();
  await json(...CREATE, '--budget', 3);
  const trials = await Promise.all([json('ask'), json('ask'), json('ask')]);
  trials.sort((a, b) => a.id - b.id);
  expect(trials).toEqual(
    [1, 2, 3].map((id) => ({ id, params: { x: expect.any(Number) }, seed: expect.any(Number) })),
  );
  const spent = await run('ask');
  expect(spent).toMatchObject({ code: 3, stdout: '' });
  expect(spent.stderr).toContain('3 trials still to be told');

  expect(await run('tell', 1, '-2e-5')).toMatchObject({ code: 0, stdout: '', stderr: '' });
  expect(await json('tell', 2, '-inf', '--json')).toMatchObject({ state: 'failed' });
  expect(await json('tell', 3, '--fail', 'no GPU', '--json')).toMatchObject({ reason: 'no GPU' });
  expect(await refusal('tell', 1, 5)).toContain('already been told -0.00002');
  const tell = (id) => runCli(['tell', id, '5', '--storage', path('stosoo.db')]);
  await expect(tell('3')).rejects.toThrow(/already failed.*'stosoo import'/);
  await expect(tell('4')).rejects.toThrow(/no trial 4. Ids run from 1 to 3.*'stosoo ask'/);
  expect((await json('best', '--json')).best).toMatchObject({
    params: trials[0].params,
    mean: -2e-5,
  });
});

test('a result that is no number, or lacks a metric, changes nothing', async () => {
  const { json, path } = project();
  await json(...CREATE, '--require', 'bytes<=100');
  await json('ask');
  for (const [words, message] of [
    [[''], "loss must be a number such as 0.31 or -2e-5, got ''"],
    [['0,5'], "got '0,5'"],
    [['0.5'], 'lacks bytes. Give: loss=VALUE bytes=VALUE'],
    [['0.5', '--fail'], 'not both'],
  ]) {
    const told = runCli(['tell', '1', ...words, '--storage', path('stosoo.db')]);
    await expect(told).rejects.toThrow(message);
  }
  const { metrics } = await json('tell', 1, '-.5', 'bytes=90', '--json');
  expect(metrics).toEqual({ loss: -0.5, bytes: 90 });
});

test("a reason is the user's own words, whatever they are", async () => {
  const storage = project().path('stosoo.db');
  const space = { x: float(0, 1) };
  const study = await openStudy({ storage, space, direction: 'minimize', budget: 9 });
  onTestFinished(() => study.close());
  for (const words of [
    ['please', 'help'],
    ['help'],
    ['--lr was too high'],
    ['- one', '-', '---', '-9'],
    ['--', 'try', '--help'],
  ]) {
    const { id } = await study.ask();
    expect(await runCli(['tell', `${id}`, '--storage', storage, '--fail', ...words])).toBe(0);
    expect((await study.trials()).at(-1).reason).toBe(words.join(' ').replace(/^-- /, ''));
  }
});

test('a trial is handed out again once its lease has run out, and not before', async () => {
  const { json } = project();
  await json(...CREATE, '--lease', '1ms');
  const kept = await json('ask', '--lease', '1h');
  const lost = await json('ask');
  const askedAt = Date.now();
  await until(() => Date.now() > askedAt + 1);
  expect([kept.id, await json('ask')]).toEqual([1, lost]);
  expect(await json('tell', 2, 1, '--json')).toMatchObject({ counted: true });
  expect(await json('tell', 2, 9, '--json')).toMatchObject({ counted: false, score: 1 });
});

test('studies are listed, picked by name and deleted', async () => {
  const { json, run, refusal } = project();
  expect(await json('studies', '--json')).toEqual([]);
  await Promise.all(['a', 'b'].map((name) => json(...CREATE, '--name', name)));
  expect((await run('studies')).stdout).toMatch(/^name .*\na +0\/50 .*minimize loss.*\nb /);
  expect(await refusal('delete')).toContain('pick one with --name: a, b');
  await json('delete', '--name', 'a', '--json');
  const { code, stdout } = await run('best', '--json');
  expect([code, JSON.parse(stdout)]).toMatchObject([1, { name: 'b', best: null }]);
});

test('on a terminal, delete names what it would lose, and takes no for an answer', async () => {
  const { json, start, write, path } = project();
  write('terminal.cjs', 'process.stdin.isTTY = process.stderr.isTTY = true;');
  await json(...CREATE, '--name', 'a');
  const answer = (text) => {
    const env = { NODE_OPTIONS: `--require ${JSON.stringify(path('terminal.cjs'))}` };
    const { child, done } = start(['delete'], { env, stdio: 'pipe' });
    child.stdin.write(text);
    return done.finally(() => child.stdin.destroy());
  };
  const declined = await answer('\n');
  expect(declined.stderr).toMatch(/Delete 'a' and its 0 trials[^]*Nothing was deleted/);
  expect((await answer('y\n')).stdout).toContain("Deleted the study 'a'");
});

test('create gives a config the study that tune will use', async () => {
  const { json } = project({
    'a.json': '{"command": "echo loss={x}", "space": {"x": "int(1,9)"}, "minimize": "loss"}',
  });
  const { name } = await json('create', 'a.json', '--budget', 2, '--json');
  expect(await json('tune', 'a.json', '--json')).toMatchObject({ name, status: { complete: 2 } });
});
