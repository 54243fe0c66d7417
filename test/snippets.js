// The manual's pages, and the scripts in them.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './cli/driver.js';

export const pagesIn = (folder, options) =>
  readdirSync(join(ROOT, folder), options)
    .filter((name) => name.endsWith('.md'))
    .map((name) => join(folder, name));

export const PAGES = [
  ...pagesIn('.'),
  ...pagesIn('docs'),
  ...pagesIn('examples', { recursive: true }),
];

const FENCE = /^```(\w*)([^\n]*)\n(.*?)^```$/gms;
export const read = (page) => readFileSync(join(ROOT, page), 'utf8');
export const prose = (page) => read(page).replace(FENCE, '');

/**
 * A snippet that starts with an import starts a script, and any other continues the last one. Each
 * line keeps its number in the page. One with a word after its language, as in `js page`, is not run.
 */
export function scriptsOf(page) {
  const text = read(page);
  const scripts = [];
  for (const { 1: language, 2: note, 3: code, index } of text.matchAll(FENCE)) {
    if (language !== 'js' && language !== 'ts') continue;
    if (code.startsWith('import ') || scripts.length === 0) scripts.push({ code: '', runs: true });
    const script = scripts.at(-1);
    const gap = text.slice(0, index).split('\n').length - script.code.split('\n').length + 1;
    script.code += '\n'.repeat(gap) + code;
    script.runs &&= !note.trim();
    script.typed ||= language === 'ts';
  }
  return scripts;
}
