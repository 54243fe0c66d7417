// The built package, installed in a project that has no configuration at all.
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import * as esbuild from 'esbuild';
import * as vite from 'vite';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import webpack from 'webpack';
import { scratchFiles } from '../scratch.js';
import { blankPage, ROOT, serve, useChromium } from './tabs.js';

const open = useChromium();
const app = readFileSync(join(ROOT, 'test/browser/app.js'), 'utf8');
const project = dirname(scratchFiles()(app, 'app.js'));
const pageWith = (script) => blankPage(`<script type="module" src="${script}"></script>`);

beforeAll(() => {
  const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  for (const entry of ['package.json', ...manifest.files]) {
    cpSync(join(ROOT, entry), join(project, 'node_modules/stosoo', entry), { recursive: true });
  }
  for (const name of [...Object.keys(manifest.dependencies), '@tensorflow/tfjs']) {
    const [from, to] = [ROOT, project].map((folder) => join(folder, 'node_modules', name));
    mkdirSync(dirname(to), { recursive: true });
    if (existsSync(from)) symlinkSync(from, to);
  }
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
  writeFileSync(join(project, 'index.html'), pageWith('/app.js'));
});

async function served(texts, folder = project) {
  const site = await serve(texts, folder);
  onTestFinished(site.close);
  return site.url;
}

async function expectToWork(url) {
  const tab = await open(url);
  await tab.waitForFunction(() => 'outcome' in window);
  expect(await tab.evaluate(() => window.outcome)).toEqual({ isModel: true, ranked: ['rate'] });
  await tab.frameLocator('iframe').locator('.facts', { hasText: '· 3 trials' }).waitFor();
}

test('esbuild', async () => {
  const { outputFiles, warnings } = await esbuild.build({
    entryPoints: [join(project, 'app.js')],
    bundle: true,
    write: false,
  });
  expect(warnings).toEqual([]);
  await expectToWork(await served({ '/app.js': outputFiles[0].text }));
});

function viteOptions() {
  const complaints = [];
  const note = (message) => /chunks are larger/.test(message) || complaints.push(message);
  const customLogger = { ...vite.createLogger('silent'), warn: note, warnOnce: note, error: note };
  return { complaints, options: { root: project, configFile: false, customLogger } };
}

test("Vite's build", async () => {
  const { complaints, options } = viteOptions();
  await vite.build(options);
  expect(complaints).toEqual([]);
  await expectToWork(await served({}, join(project, 'dist')));
});

test("Vite's development server", async () => {
  const { complaints, options } = viteOptions();
  const server = await vite.createServer({ ...options, server: { host: '127.0.0.1', port: 0 } });
  onTestFinished(() => server.close());
  await expectToWork((await server.listen()).resolvedUrls.local[0]);
  expect(complaints).toEqual([]);
});

test('webpack', async () => {
  const stats = await promisify(webpack)({
    mode: 'production',
    context: project,
    entry: './app.js',
    output: { path: join(project, 'packed') },
    // Minifying tfjs takes a minute, and it alone passes the size at which webpack warns.
    optimization: { minimize: false },
    performance: false,
  });
  expect(stats.toJson('errors-warnings')).toMatchObject({ errors: [], warnings: [] });
  await expectToWork(await served({ '/index.html': pageWith('/packed/main.js') }));
});

const WEB = '/node_modules/stosoo/dist/web';
const TFJS = '/node_modules/@tensorflow/tfjs/dist';

test('no bundler: the same imports, through an import map', async () => {
  const imports = {
    '@tensorflow/tfjs': `${TFJS}/tf.fesm.min.js`,
    stosoo: `${WEB}/index.js`,
    'stosoo/tfjs': `${WEB}/tfjs.js`,
    'stosoo/report': `${WEB}/report.js`,
  };
  const map = `<script type="importmap">${JSON.stringify({ imports })}</script>`;
  const page = blankPage(`${map}<script type="module" src="/app.js"></script>`);
  await expectToWork(await served({ '/index.html': page }));
});

test("no bundler: one module script, beside tfjs's script tag", async () => {
  const script = app
    .replace(/^import \* as tf.*/m, '')
    .replace(/'stosoo\/?(\w*)'/g, (_, entry) => `'${WEB}/${entry || 'index'}.js'`);
  const tag = `<meta charset="utf-8"><script src="${TFJS}/tf.min.js"></script>`;
  const page = blankPage(`${tag}<script type="module">${script}</script>`);
  await expectToWork(await served({ '/index.html': page }));
});
