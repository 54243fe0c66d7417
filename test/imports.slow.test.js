import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ESLint, Linter } from 'eslint';
import typescript from 'typescript-eslint';
import { expect, test } from 'vitest';
import { noCircle } from '../scripts/imports.js';
import { project } from './cli/driver.js';

const eslint = new ESLint({
  overrideConfig: typescript.configs.disableTypeChecked,
  ruleFilter: ({ ruleId }) => ruleId.startsWith('no-restricted'),
});

async function complaints(filePath, line) {
  const [{ messages }] = await eslint.lintText(`${readFileSync(filePath)}\n${line}`, { filePath });
  return messages.map(({ message }) => message).join('\n');
}

test.each([
  `import 'node:os';`,
  `export * from 'fs/promises';`,
  `void import('libsql');`,
  `void process.pid;`,
  `let timer: NodeJS.Timeout;`,
])('%s is refused where a page would load it, and nowhere else', async (line) => {
  for (const file of ['src/study/run/runner.ts', 'src/search/machine.ts', 'src/space/cube.ts']) {
    expect(await complaints(file, line)).toMatch(/Node must be handed in, since a page loads this/);
  }
  expect(await complaints('src/platform/node.ts', line)).toBe('');
});

test('a circle is refused, even one of types or through a dynamic import', () => {
  const files = {
    'a.ts': `export * from './b.js';`,
    'b.ts': `import type { C } from './c.js';`,
    'c.ts': `import('./a.js');`,
    'outside.ts': `import './a.js';`,
  };
  const { folder } = project(files);
  const config = {
    files: ['*.ts'],
    plugins: { imports: { rules: { noCircle } } },
    rules: { 'imports/noCircle': 'error' },
  };
  const lint = (name) =>
    new Linter({ cwd: folder }).verify(files[name], config, join(folder, name));
  expect(lint('a.ts')).toMatchObject([
    { message: expect.stringMatching(/a.ts → b.ts → c.ts → a.ts/) },
  ]);
  expect(lint('outside.ts')).toEqual([]);
});
