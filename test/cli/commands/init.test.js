import { expect, test } from 'vitest';
import { project } from '../driver.js';

test.each([[[]], [['src/a.ts']]])('init %j runs as it is', async (file) => {
  const { run, json } = project();
  expect((await run('init', ...file)).code).toBe(0);
  const { best } = await json('tune', ...file, '--budget', 1, '--json');
  const { lr, layers } = best.params;
  expect(best.mean).toBeCloseTo((Math.log10(lr) + 2) ** 2 / 10 + (layers - 3) ** 2 / 20 + 0.2);
});

test('init never overwrites', async () => {
  const { refusal, read } = project({ 'stosoo.yaml': 'mine' });
  expect(await refusal('init')).toContain('stosoo.yaml exists');
  expect(read('stosoo.yaml')).toBe('mine');
});
