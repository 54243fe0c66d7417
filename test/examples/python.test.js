import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { project, ROOT } from '../cli/driver.js';

const FOLDER = join(ROOT, 'examples/python');

test("tuning the Python script beats the script's own defaults", async () => {
  const flags = ['--budget', 8, '--seed', 1, '--json'];
  const { best, status } = await project().json('tune', join(FOLDER, 'stosoo.yaml'), ...flags);
  const untuned = execFileSync('python3', [join(FOLDER, 'train.py')], { encoding: 'utf8' });
  expect(status).toMatchObject({ asked: 8, failed: 0 });
  expect(best.mean).toBeLessThan(0.8 * Number(untuned.match(/(?<=val_loss: )\S+/g).at(-1)));
});
