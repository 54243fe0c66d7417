import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { runNode, scratchFolder } from '../tuners/tfjs/tiny.js';

const pathOf = (file) => fileURLToPath(new URL(`../../${file}`, import.meta.url));
const run = async (name, flags, cwd) =>
  (await runNode([pathOf(`examples/digits/${name}`), ...flags.split(' ')], { cwd })).stdout;
const numberAfter = (label, text) => Number(text.match(new RegExp(`${label}.*?([\\d.]+)%`))[1]);

test('tuning beats the defaults on rows that it never saw', async () => {
  const output = await run('tune.js', '--budget 7 --epochs 2');
  expect(numberAfter(' tuned', output)).toBeGreaterThan(
    Math.max(75, numberAfter('untuned', output)),
  );
});

test('the custom loop learns, and leaves only its data behind', async () => {
  const output = await run('custom-loop.js', '--budget 10 --steps 20');
  expect(Number(output.match(/validation loss: (\S+)/)[1])).toBeLessThan(1);
  expect(output).toContain('Tensors left: 6');
});

test('the convolutional network learns, and is saved', async (context) => {
  const folder = scratchFolder(context);
  const output = await run('cnn.js', '--budget 2 --epochs 3', folder);
  expect(numberAfter('Test accuracy', output)).toBeGreaterThan(70);
  expect(existsSync(join(folder, 'digits-cnn/model.json'))).toBe(true);
});

test('larger networks on the front are more accurate, and the limit is met', async () => {
  const output = await run('size.js', '--budget 7 --epochs 2');
  const front = [...output.matchAll(/([\d.]+) KB +([\d.]+)%/g)].map((row) =>
    row.slice(1).map(Number),
  );
  expect(front.length).toBeGreaterThan(1);
  for (const column of [0, 1]) {
    expect(front.toSorted((a, b) => b[column] - a[column])).toEqual(front);
  }
  expect(Number(output.match(/units, ([\d.]+) KB:/)[1])).toBeLessThanOrEqual(8);
});

test('the command line tunes the TypeScript module', async (context) => {
  const args = [pathOf('dist/cli/main.js'), 'tune', pathOf('examples/digits/tuning.ts')];
  const cwd = scratchFolder(context);
  const { stdout, stderr } = await runNode([...args, '--budget=2', '--seed=1', '--json'], { cwd });
  expect(JSON.parse(stdout).best.mean).toBeGreaterThan(0.8);
  expect(stderr).not.toContain('already');
});
