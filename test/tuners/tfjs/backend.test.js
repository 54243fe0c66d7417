import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { EXPECTED_BACKEND, runNode, runScript, scratchFolder } from './tiny.js';

const IMPORTS = `import * as tf from '@tensorflow/tfjs'; import { tuneModel } from 'stosoo/tfjs';`;
const TUNE = `await tuneModel({ ...tiny.options, budget: 1 }); console.log(tf.getBackend());`;
const line = (name) =>
  `stosoo: training on the ${name === 'tensorflow' ? 'native (tfjs-node)' : name} back end.\n`;

describe('the back end', () => {
  test('is the fastest there is, named in one line, even after tensors were made', async () => {
    const { stdout, stderr } = await runScript(`${IMPORTS}
      const x = tf.tensor(tiny.x);
      await tuneModel({ ...tiny.options, budget: 1, x });
      ${TUNE}
      console.log(x.isDisposed, process.listenerCount('uncaughtException'));`);
    expect(stdout).toBe(`${EXPECTED_BACKEND}\nfalse 0\n`);
    expect(stderr.replace(/^\d{4}-.* I tensorflow.*\n/gm, '')).toBe(line(EXPECTED_BACKEND));
  });

  test('stays the one that the user set', async () => {
    const script = `${IMPORTS} tf.ones([1]); await tf.setBackend('cpu'); ${TUNE}`;
    expect(await runScript(script)).toEqual({ stdout: 'cpu\n', stderr: line('cpu') });
  });

  test('stays the one that the user set before loading stosoo', async () => {
    const { stdout } = await runScript(`import * as tf from '@tensorflow/tfjs';
      await tf.setBackend('cpu');
      const { tuneModel } = await import('stosoo/tfjs');
      ${TUNE}`);
    expect(stdout).toBe('cpu\n');
  });

  test.skipIf(EXPECTED_BACKEND !== 'wasm')(
    'is wasm when tfjs-node is broken, and cpu when wasm is too',
    async (context) => {
      const NODE_PATH = scratchFolder(context);
      const broken = join(NODE_PATH, '@tensorflow/tfjs-node');
      mkdirSync(broken, { recursive: true });
      writeFileSync(join(broken, 'index.js'), `throw new Error('no binding\\nand more');`);
      const env = { ...process.env, NODE_PATH };

      const { stderr } = await runScript(
        `${IMPORTS} ${TUNE}
        await tuneModel({ ...tiny.options, backend: 'tensorflow' }).catch((e) => console.error(e.message));`,
        { env },
      );
      expect(stderr).toContain(
        'wasm back end, as @tensorflow/tfjs-node did not load (no binding).\n',
      );
      expect(stderr).toContain("backend: 'tensorflow' cannot be used");

      const withoutWasm = await runScript(`${IMPORTS} delete globalThis.WebAssembly; ${TUNE}`, {
        env,
      });
      expect(withoutWasm.stdout).toBe('cpu\n');
    },
  );

  test('works without the functions that Node 23 removed from util', async () => {
    const { stdout } = await runScript(`import util from 'node:util';
      import * as tf from '@tensorflow/tfjs';
      delete util.isNullOrUndefined;
      delete util.isArray;
      const { tuneModel } = await import('stosoo/tfjs');
      ${TUNE}
      console.log(util.isNullOrUndefined(null), util.isArray([]));`);
    expect(stdout).toBe(`${EXPECTED_BACKEND}\ntrue true\n`);
  });
});

test('CommonJS code shares its tfjs with tuneModel', async () => {
  const script = `const tf = require('@tensorflow/tfjs');
    const { tuneModel } = require('stosoo/tfjs');
    const { options } = require('./test/tuners/tfjs/tiny.js');
    tuneModel(options).then(({ model }) => console.log(model instanceof tf.LayersModel));`;
  expect((await runNode(['-e', script])).stdout).toBe('true\n');
});

test('a TypeScript module for the command line shares its tfjs, and keeps its back end', async (context) => {
  const cwd = scratchFolder(context);
  symlinkSync(resolve('node_modules'), join(cwd, 'node_modules'), 'junction');
  writeFileSync(
    join(cwd, 'tuning.ts'),
    `import * as tf from '@tensorflow/tfjs';
    import { options, x } from ${JSON.stringify(resolve('test/tuners/tfjs/tiny.js'))};
    await tf.setBackend('cpu');
    export default { ...options, x: tf.tensor(x) as tf.Tensor, callbacks: tf.callbacks.earlyStopping() };`,
  );
  const args = [resolve('dist/cli/main.js'), 'tune', 'tuning.ts', '--json'];
  const { stdout, stderr } = await runNode(args, { cwd });
  expect(JSON.parse(stdout).best.mean).toBeGreaterThan(0);
  expect(stderr).toContain(line('cpu'));
  expect(stderr).not.toContain('already');
});
