import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Imports go one way: a layer may not reach into the layers listed for it. */
const layer = (files, above) => ({
  files,
  rules: {
    'no-restricted-imports': ['error', { patterns: [{ regex: above.join('|') }] }],
  },
});
const folder = (name) => `^(\\.\\./)+${name}/`;
const tuners = [folder('cli'), folder('tuners'), '^@tensorflow/'];
const outsideWorld = [...tuners, folder('study'), folder('report'), '^node:'];

export default defineConfig(
  { ignores: ['dist'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ['{src,tuners,cli}/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
  },
  layer(['tuners/**'], [folder('cli')]),
  layer(['src/**'], tuners),
  layer(['src/search/**'], outsideWorld),
  layer(['src/space/**'], [...outsideWorld, folder('search')]),
);
