import { existsSync } from 'node:fs';
import { builtinModules } from 'node:module';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { noCircle, reach } from './scripts/imports.js';

/** Imports go one way: a layer may not reach into the layers listed for it. */
const layer = (files, above) => ({
  files,
  rules: {
    'no-restricted-imports': ['error', { patterns: [{ regex: above.join('|') }] }],
  },
});
const folder = (name) => `^(\\.\\./)+${name}/`;
const tuners = [folder('cli'), folder('tuners'), '^@tensorflow/'];
const outsideWorld = [...tuners, ...['platform', 'report', 'study'].map(folder), '^node:'];

/** What a page loads. All that these files lead to, if only for a type, must know nothing of Node. */
const IN_A_PAGE = [
  'src/browser.ts',
  'src/report/browser.ts',
  'src/report/page/main.ts',
  'tuners/tfjs/browser.ts',
];
const root = fileURLToPath(new URL('.', import.meta.url));
const portable = [...reach(IN_A_PAGE.map((file) => join(root, file)).filter(existsSync))];
const NODE_MODULES = [...builtinModules, 'libsql', 'pg', '@tensorflow/tfjs-node'];
const ofNode = `/^(node:.*|${NODE_MODULES.join('|').replaceAll('/', '\\u002f')})$/`;

function withoutNode([file, chain]) {
  const path = (each) => relative(root, each).replaceAll('\\', '/');
  const message = `Node must be handed in, since a page loads this: ${chain.map(path).join(' → ')}`;
  const names = Object.keys(globals.node).filter((name) => !(name in globals.browser));
  return {
    files: [path(file)],
    rules: {
      'no-restricted-globals': ['error', ...names.map((name) => ({ name, message }))],
      'no-restricted-syntax': [
        'error',
        { selector: `[source.value=${ofNode}], TSQualifiedName[left.name='NodeJS']`, message },
      ],
    },
  };
}

export default defineConfig(
  { ignores: ['dist'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ['{src,tuners,cli}/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { imports: { rules: { 'no-circle': noCircle } } },
    rules: { 'imports/no-circle': 'error' },
  },
  layer(['tuners/**'], [folder('cli')]),
  layer(['src/**'], tuners),
  layer(['src/study/**'], [...tuners, folder('platform'), folder('report')]),
  layer(['src/search/**'], outsideWorld),
  layer(['src/space/**'], [...outsideWorld, folder('search')]),
  portable.map(withoutNode),
);
