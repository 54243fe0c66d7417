import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { project } from '../driver.js';

const FILES = {
  'node_modules/fn/index.js': 'module.exports = () => 1; module.exports.extra = 2;',
  'node_modules/marked/index.js':
    'exports.__esModule = true; exports.default = 3; exports.named = 4;',
  'node_modules/wordy/index.js': `// Use it like this: import wordy from 'wordy'
    globalThis.loads = (globalThis.loads ?? 0) + 1; module.exports = 5;`,
  'node_modules/dual/package.json': '{ "exports": { "import": "./a.mjs", "require": "./a.cjs" } }',
  'node_modules/dual/a.mjs':
    "export default 'esm'; export let count = 0; export const add = () => count++;",
  'node_modules/dual/a.cjs': "module.exports = 'cjs';",
  'local.cjs': 'module.exports = { default: 6 };',
  'sizes.json': '{ "default": 7, "large": 8 }',
  'first.cjs': "for (const name of ['fn', 'marked', 'wordy', './local.cjs']) require(name);",
};

const IMPORTS = `
  import fn, { extra } from 'fn';
  import * as all from 'fn';
  import marked, { named } from 'marked';
  import wordy from 'wordy';
  import dual, { count, add } from 'dual';
  import local from './local.cjs';
  import sizes from './sizes.json' with { type: 'json' };
  import path from 'node:path';
  import { createRequire } from 'node:module';
  add();
  const again = [(await import('fn')).default === fn, createRequire(import.meta.url)('wordy')];
  console.log(JSON.stringify([fn(), extra, all.default(), all.absent, marked, named, wordy, dual,
    count, local, sizes, path.sep, again, globalThis.loads]));`;

const options = (objective) =>
  `export default { space: { x: { type: 'int', low: 0, high: 1 } }, direction: 'minimize', budget: 1, objective: ${objective} };`;

test.each([
  ['for the first time', ''],
  ['that were loaded before', "import './first.cjs';"],
])('TypeScript gets what Node gives for packages, CommonJS and JSON %s', async (_, first) => {
  const source = first + IMPORTS + options('() => 0');
  const { folder, run } = project({ ...FILES, 'a.mjs': source, 'a.ts': source });
  const inNode = execFileSync(process.execPath, ['--no-warnings', 'a.mjs'], { cwd: folder });
  expect(JSON.parse(inNode)).toHaveLength(14);
  const { stdout, stderr } = await run('tune', 'a.ts');
  expect(stdout.split('\n')[0], stderr).toBe(String(inNode).trim());
});

test("a module's own files may be TypeScript of either kind, named with any extension or none", async () => {
  const { json } = project({
    'a.ts': `import one, { two, type Size, Kind } from './esm';
      import { Size as Again, two as same } from './index.js';
      import four from './common.cts';
      import { large } from './sizes.json';
      const eight: Size & Again = require('node:fs').existsSync(__dirname + '/a.ts') ? large : 0;
      ${options('() => one + two + same + four() + eight + Kind.Wide')}`,
    'esm.ts':
      'export default 1; export const two = 2; export type Size = number; export enum Kind { Wide = 100 }',
    'index.ts': "export { Size } from './esm'; export * from './esm';",
    'common.cts': 'module.exports = (): number => 4;',
    'sizes.json': FILES['sizes.json'],
  });
  expect((await json('tune', 'a.ts', '--json')).best.mean).toBe(117);
});

test('an export that is not there is an error, and not undefined', async () => {
  const { refusal } = project({
    'a.ts': `import { epocs } from './b.ts';\nconst epochs = epocs ?? 1;\n${options('() => epochs')}`,
    'b.ts': 'export const epochs = 30;',
  });
  expect(await refusal('tune', 'a.ts')).toContain(
    "a.ts, line 2: './b.ts' has no export named 'epocs'. Did you mean 'epochs'?",
  );
});
