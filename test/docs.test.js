// The manual is checked as code is: its snippets run, and its links lead somewhere.
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { transformSync } from 'esbuild';
import { expect, test } from 'vitest';
import { project, ROOT } from './cli/driver.js';
import { PAGES, pagesIn, prose, read, scriptsOf } from './snippets.js';

const runnable = (page) => scriptsOf(page).filter(({ runs }) => runs);

/** Training networks is slow, so a script that does gets two trials of two epochs. */
const shortened = (script) =>
  script.includes('stosoo/tfjs') ? script.replace(/(budget|epochs): \d+/g, '$1: 2') : script;

test.each(PAGES.filter((page) => runnable(page).length))('%s: the snippets run', async (page) => {
  const { folder, path, write } = project();
  mkdirSync(path('node_modules'));
  symlinkSync(ROOT, path('node_modules/stosoo'));
  symlinkSync(join(ROOT, 'node_modules/@tensorflow'), path('node_modules/@tensorflow'));
  for (const { code, typed } of runnable(page)) {
    write('snippet.mjs', shortened(typed ? transformSync(code, { loader: 'ts' }).code : code));
    const { stdout } = await promisify(execFile)(process.execPath, ['snippet.mjs'], {
      cwd: folder,
    });
    expect(stdout).not.toMatch(/undefined|NaN/);
  }
});

/** The anchors that GitHub gives a page's headings. */
const anchorsOf = (page) =>
  [...prose(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

test.each(PAGES)('%s: the links lead somewhere', (page) => {
  const broken = [...prose(page).matchAll(/\]\((?!\w+:)([^)]+)\)/g)]
    .map(([, link]) => link)
    .filter((link) => {
      const [file, anchor] = link.split('#');
      const target = file ? join(dirname(page), file) : page;
      return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
    });
  expect(broken).toEqual([]);
});

test('the README lists every page', () => {
  const readme = read('README.md');
  expect(pagesIn('docs').filter((page) => !readme.includes(`](${page})`))).toEqual([]);
});
