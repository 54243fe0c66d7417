import { expect, test } from 'vitest';
import { runScript } from './tiny.js';

test('progress shows on a terminal, unless it is turned off or there is an onTrial', async () => {
  const { stderr } = await runScript(`import { tuneModel } from 'stosoo/tfjs';
    const onTrial = () => {};
    for (const [isTTY, change] of [
      [false, {}], [true, {}], [true, { progress: false }], [true, { onTrial }], [false, { progress: true, onTrial }],
    ]) {
      process.stderr.isTTY = isTTY;
      await tuneModel({ ...tiny.options, budget: 1, ...change });
      console.error('\\0');
    }`);
  const shown = stderr.split('\0').map((part) => /#1.*val_loss/.test(part));
  expect(shown).toEqual([false, true, false, false, true, false]);
});

test('Ctrl-C in the middle of a fit prints the best so far', async () => {
  const run = runScript(`import { tuneModel } from 'stosoo/tfjs';
    let fits = 0;
    const onTrainBegin = () => void (++fits === 2 && process.kill(process.pid, 'SIGINT'));
    await tuneModel({ ...tiny.options, epochs: () => (fits ? 1e9 : 1), callbacks: { onTrainBegin } });`);
  await expect(run).rejects.toMatchObject({
    code: 130,
    stderr: expect.stringMatching(/The best so far:\n.*"rate"/),
  });
});
