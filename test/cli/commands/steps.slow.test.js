import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCli } from '../../../cli/parser.js';
import { float, openStudy } from '../../../src/index.js';
import { MAIN, project, ROOT } from '../driver.js';

test("the manual's loop stops a trial that falls behind, and no other", async () => {
  const { folder, path } = project();
  const study = await openStudy({
    storage: path('stosoo.db'),
    space: { x: float(0, 1) },
    direction: 'minimize',
    budget: 9,
    earlyStopping: { grace: 2, reduction: 2 },
  });
  for (const score of [0.1, 0.2, 0.3]) {
    const trial = await study.ask();
    for (const step of [1, 2, 3]) await study.report(trial, step, score, { lastStep: 3 });
    await study.tell(trial, score);
  }
  const loop = /```sh\n(for epoch.*?)```/s.exec(readFileSync(join(ROOT, 'docs/cli.md'), 'utf8'))[1];
  for (const loss of [9, 0.01]) {
    const { id } = await study.ask();
    const script = loop.replaceAll('30', '3').replace('./train-one-epoch.sh', `echo ${loss}`);
    const stosoo = `stosoo() { "${process.execPath}" "${MAIN}" "$@"; }`;
    execFileSync('bash', ['-c', `${stosoo}; id=${id}; ${script}`], { cwd: folder, stdio: 'pipe' });
  }
  const [poor, good] = (await study.trials()).slice(3);
  await study.close();
  expect(poor).toMatchObject({ state: 'stopped', curve: [{ step: 1 }, { step: 2 }], lastStep: 3 });
  expect([good.state, good.score, good.curve.length]).toEqual(['complete', 0.01, 3]);
});

test('a shell loop spends a budget in steps or in time, and hears of a step that is ignored', async () => {
  const { json, run, path } = project();
  const create = ['create', '--param', 'x=float(0,1)', '--minimize', 'loss'];
  expect((await run(...create, '--budget', '4steps,2h')).stdout).toBe(
    "New study 'default' in stosoo.db: minimize loss in 4 steps or 2h of training.\n",
  );
  await json('ask');
  const tell = (...words) => runCli(['tell', '1', ...words, '--storage', path('stosoo.db')]);
  await expect(tell('--step', '4', '0.5', 'bytes=3')).rejects.toThrow('A step takes one score');
  expect(await json('tell', 1, '--step', 4, 'loss=-0.5', '--json')).toMatchObject({ stop: false });
  expect((await run('tell', 1, '--step', 1, 0.4)).stderr).toMatch(/step 1 after step 4/);
  await tell('0.4');
  const { status } = await json('best', '--json');
  expect(status).toMatchObject({ steps: { spent: 4, budget: 4 }, ended: { reason: 'budget' } });
  expect(status.seconds.spent).toBeGreaterThan(0);
});

test('a budget in steps that nothing spends is refused in the terms of a shell', async () => {
  const { refusal, run } = project();
  const study = ['--param', 'x=float(0,1)', '--minimize', 'loss', '--budget', '50steps'];
  expect(await refusal('tune', ...study, '--name', 'a', '--', 'echo', 'loss', '{x}')).toContain(
    'with a printed line such as',
  );
  await run('create', ...study, '--name', 'b');
  for (const id of [1, 2, 3]) {
    await run('ask', '--name', 'b');
    await run('tell', id, 0.5, '--name', 'b');
  }
  expect(await refusal('ask', '--name', 'b')).toContain("with 'stosoo tell ID --step N SCORE',");
});
