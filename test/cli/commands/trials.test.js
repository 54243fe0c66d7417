import { expect, test } from 'vitest';
import { choice, float, openStudy } from '../../../src/index.js';
import { project } from '../driver.js';

const space = { lr: float(1e-5, 1, { log: true }), tag: choice(['007', '=1+1', true]) };
const open = (storage, name) =>
  openStudy({ storage, name, space, objectives: { loss: 'minimize' }, budget: 9, seed: 1 });

test('lists trials, exports them, and imports them once', async () => {
  const { path, run, json, write, refusal } = project();
  const study = await open(path('stosoo.db'), 'old');
  await study.tell(await study.ask(), { loss: -0.25, bytes: 100 });
  await study.fail(await study.ask(), 'out of \x1b[31mmemory\nat step 3');
  await study.ask();
  const original = await study.trials();
  await study.close();

  const { stdout: table } = await run('trials');
  expect(table).toMatch(/^id +state +loss +lr +tag +time +note\n +1 +complete +-0\.25 /);
  expect(table).toMatch(/ 2 +failed .* out of memory\n +3 +running/);
  write('trials.csv', (await run('trials', '--format', 'csv')).stdout);

  await (await open(path('stosoo.db'), 'new')).close();
  const { stdout, stderr } = await run('import', 'trials.csv', '--name', 'new');
  expect(stdout).toBe("Imported 2 trials into 'new', taking loss from 'metrics_loss'.\n");
  expect(stderr).toMatch(/Skipped 1 trial with no final result/);
  expect(await json('import', 'trials.csv', '--name', 'new', '--json')).toMatchObject({
    imported: 0,
    duplicates: 2,
  });

  write('bad.csv', 'lr,tag,loss\n0.1,007,1\n0.1,007,oops\n');
  expect(await refusal('import', 'bad.csv', '--name', 'new')).toMatch(/row 3, column 'loss'/);
  write('far.csv', 'lr,tag,loss\n5,007,1\n');
  expect(await refusal('import', 'far.csv', '--name', 'new')).toMatch(/No result .* row 2: lr/);

  const content = ({ params, state, score, metrics, reason }) => [
    params,
    state,
    score,
    metrics,
    reason,
  ];
  const imported = await json('trials', '--name', 'new', '--format', 'json');
  expect(imported.map(content)).toEqual(original.slice(0, 2).map(content));
});
