import { mkdir, open, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError, messageOf, show } from '../input/errors.js';
import { node } from '../platform/node.js';
import { analyse } from './analysis/analyse.js';
import { DEFAULT_FILE, reportHtml } from './html.js';
import { subjectOf, type Source, type Subject } from './source.js';

/**
 * Writes a report as one HTML file that opens with no network, and resolves to its absolute path.
 * In a page, the file is downloaded.
 *
 * @param file Default `'stosoo-report.html'`. Missing folders are made.
 * @example
 * await writeReport(await tune(options), 'report.html');
 * await writeReport({ storage: 'stosoo.db', name: 'digits' });
 */
export async function writeReport(
  source: Source,
  file: string | URL = DEFAULT_FILE,
): Promise<string> {
  const path = file instanceof URL ? fileURLToPath(file) : file;
  if (typeof path !== 'string' || !path.trim()) {
    throw new InputError(`writeReport: the file must be a path, got ${show(file)}.`);
  }
  return saveReport(await subjectOf(node, 'writeReport', source), path);
}

export async function saveReport(subject: Subject, file: string): Promise<string> {
  const html = reportHtml(analyse(subject));
  const path = resolve(file);
  try {
    await checkReplaceable(path);
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, html);
  } catch (error) {
    const message = `Cannot write the report to ${file}: ${messageOf(error)}. Pick another path.`;
    const isFull = (error as NodeJS.ErrnoException).code === 'ENOSPC';
    throw new (isFull ? Error : InputError)(message, { cause: error });
  }
  return path;
}

/** A slip of the hand must not replace a study's database, or its data, with a page about it. */
async function checkReplaceable(path: string): Promise<void> {
  const handle = await open(path).catch(() => undefined);
  if (!handle) return;
  try {
    const stats = await handle.stat();
    if (stats.isDirectory()) throw new Error('it is a folder');
    if (stats.size === 0 || /\.html?$/i.test(path)) return;
    const { buffer } = await handle.read(Buffer.alloc(14));
    if (buffer.toString() !== '<!doctype html') throw new Error('it holds something else');
  } finally {
    await handle.close();
  }
}
