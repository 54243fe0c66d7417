// Runs a test's own modules in Chromium.
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { afterAll, afterEach, beforeAll, beforeEach, expect } from 'vitest';
import { launchChromium } from '../chromium.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.wasm': 'application/wasm' };

export const blankPage = (body) => `<!doctype html><link rel="icon" href="data:,"><body>${body}`;

/** Serves texts by their paths on loopback, and for other paths the files in `folder`. */
export async function serve(texts, folder = ROOT) {
  const server = createServer(async ({ url }, response) => {
    const path = new URL(url, 'http://localhost').pathname.replace(/\/$/, '/index.html');
    const body = texts[path] ?? (await readFile(join(folder, path)).catch(() => undefined));
    const headers = { 'content-type': TYPES[extname(path)] ?? 'text/plain' };
    response.writeHead(body === undefined ? 404 : 200, headers).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}/`,
    close: () => server.close().closeAllConnections(),
  };
}

/**
 * Returns `open(url)`, which resolves to a new tab. The tabs of one test share a profile, and the next
 * test gets a fresh one. A test fails on an error in a tab's console, and on a request that leaves
 * its server, unless it takes them out of `tab.faults`.
 */
export function useChromium(options) {
  let browser, profile, faults;
  beforeAll(async () => (browser = await launchChromium(options)));
  afterAll(() => browser?.close());
  beforeEach(async () => {
    faults = [];
    profile = await browser.newContext();
    profile.setDefaultTimeout(100_000);
  });
  afterEach(async () => {
    const seen = [...faults];
    await profile.close();
    expect(seen).toEqual([]);
  });

  return async (url) => {
    const tab = await profile.newPage();
    const isOutside = ({ origin }) => origin !== new URL(url).origin;
    await tab.route(isOutside, (route) => faults.push(route.request().url()) && route.abort());
    tab.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
    tab.on('pageerror', (error) => faults.push(error.stack));
    await tab.goto(url);
    return Object.assign(tab, { faults });
  };
}

/**
 * As `useChromium`, but `open()` gives a tab whose global `lib` holds what the module at `entry`
 * exports, after a reload too. Its imports of 'stosoo' go to the source. The same bundle is at
 * '/lib.js' for a Web Worker, and the repository's files are at their own paths.
 */
export function useTabs(entry, options) {
  let site;
  beforeAll(async () => {
    const { outputFiles } = await build({
      entryPoints: [entry],
      absWorkingDir: ROOT,
      alias: {
        stosoo: './src/browser.ts',
        'stosoo/tfjs': './tuners/tfjs/browser.ts',
        'stosoo/report': './src/report/browser.ts',
      },
      bundle: true,
      globalName: 'lib',
      write: false,
    });
    const page = blankPage('<script src="/lib.js" charset="utf-8"></script>');
    site = await serve({ '/index.html': page, '/lib.js': outputFiles[0].text });
  });
  afterAll(() => site?.close());
  const open = useChromium(options);
  return () => open(site.url);
}
