import { expect, test } from 'vitest';
import { runCli } from '../../../cli/parser.js';
import { float, openStudy } from '../../../src/index.js';
import { project } from '../driver.js';

test('a wrong result is retracted, run again and told with a note', async () => {
  const { json, run, path } = project();
  const storage = path('stosoo.db');
  const study = await openStudy({
    storage,
    space: { x: float(0, 1) },
    direction: 'minimize',
    budget: 2,
  });
  const bogus = await study.ask();
  await study.tell(bogus, 0);
  await study.tell(await study.ask(), 5);
  const cli = (...words) => runCli([...words, '--storage', storage]);

  await expect(cli('retry', '1')).rejects.toThrow("is complete. Use 'stosoo retract 1' first");
  await expect(cli('retract', '3')).rejects.toThrow('no trial 3. Ids run from 1 to 2');
  expect((await run('retract', 1, 'no', 'data')).stdout).toMatch(
    /^Retracted trial 1, which scored 0 /,
  );
  expect((await study.best()).trialIds).toEqual([2]);
  expect((await run('trials')).stdout).toMatch(/ 1 +retracted .* no data /);

  await cli('retry', '1');
  expect(await json('ask')).toMatchObject({ id: 1, params: bogus.params, seed: bogus.seed });
  await cli('tell', '1', '4', 'checkpoint=runs/epoch=3.pt', 'bytes=7');
  expect((await study.trials())[0]).toMatchObject({
    score: 4,
    metrics: { bytes: 7 },
    info: { checkpoint: 'runs/epoch=3.pt' },
  });
  expect((await run('trials')).stdout).toMatch(
    /checkpoint +note\n.* runs\/epoch=3\.pt +attempt 2\n/,
  );
  await study.close();
});
