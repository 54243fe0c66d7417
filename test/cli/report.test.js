import { existsSync } from 'node:fs';
import { expect, it, vi } from 'vitest';
import { float, tune } from '../../src/index.js';
import { project } from './driver.js';

async function withStudies(...names) {
  const cli = project();
  const options = { space: { x: float(0, 1) }, direction: 'minimize', budget: 4 };
  for (const name of names) {
    await tune({ ...options, storage: cli.path('stosoo.db'), name, objective: ({ x }) => x });
  }
  return cli;
}

it('report writes the only study to the usual file', async () => {
  const cli = await withStudies('first');
  const { code, stdout } = await cli.run('report');
  expect({ code, stdout }).toEqual({
    code: 0,
    stdout: `Wrote ${cli.path('stosoo-report.html')} (first, 4 trials).\n`,
  });
  expect(cli.read('stosoo-report.html')).toContain('<title>first');
});

it('report asks which of several studies is meant', async () => {
  const cli = await withStudies('first', 'second');
  expect(await cli.refusal('report')).toContain('first, second');
  const printed = await cli.json('report', '--name', 'second', '--out', 'out/r.html', '--json');
  expect(printed).toEqual({ name: 'second', file: cli.path('out/r.html') });
});

it('dashboard serves until it is interrupted', async () => {
  const cli = await withStudies('first');
  const { child, output, done } = cli.start([
    'dashboard',
    '--port',
    0,
    '--name',
    'first',
    '--json',
  ]);
  const { url } = await vi.waitFor(() => JSON.parse(output.stdout), 60_000);
  expect(await (await fetch(url)).text()).toContain('<title>first');
  child.kill('SIGINT');
  expect((await done).code).toBe(0);
});

it('dashboard refuses a storage that is not there, and makes none', async () => {
  const cli = project();
  expect(await cli.refusal('dashboard')).toContain('stosoo.db');
  expect(existsSync(cli.path('stosoo.db'))).toBe(false);
});
