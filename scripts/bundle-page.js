// Bundles what runs in a browser without the user's bundler.
import { createHash } from 'node:crypto';
import { appendFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

const MINIFIED = {
  bundle: true,
  minify: true,
  target: 'es2022',
  legalComments: 'none',
  metafile: true,
};

/** Turns the report's page into a module of texts, which every report embeds. */
export async function bundlePage() {
  const { metafile, outputFiles } = await build({
    ...MINIFIED,
    entryPoints: ['src/report/page/main.ts', 'src/report/page/styles/index.css'],
    outdir: 'dist',
    write: false,
  });
  const [code, style] = ['.js', '.css'].map(
    (extension) => outputFiles.find(({ path }) => path.endsWith(extension)).text,
  );
  const script = code + notices(Object.keys(metafile.inputs));
  const scriptSource = `'sha256-${createHash('sha256').update(script).digest('base64')}'`;
  const lines = Object.entries({ script, scriptSource, style }).map(
    ([name, text]) => `export const ${name} = ${JSON.stringify(text)};\n`,
  );
  writeFileSync('dist/src/report/assets.js', lines.join(''));
}

/**
 * The three entry points for a page with no bundler, as dist/web/{index,tfjs,report}.js. What they
 * have in common lies in shared files, so there is one copy of it.
 */
export async function bundleModules() {
  const { metafile } = await build({
    ...MINIFIED,
    entryPoints: {
      index: 'dist/src/browser.js',
      tfjs: 'dist/tuners/tfjs/browser.js',
      report: 'dist/src/report/browser.js',
    },
    outdir: 'dist/web',
    format: 'esm',
    splitting: true,
    chunkNames: 'shared-[hash]',
    plugins: [pagesOwnTfjs],
  });
  for (const [file, { inputs }] of Object.entries(metafile.outputs))
    appendFileSync(file, notices(Object.keys(inputs)));
}

/** Takes tfjs from the page: the global `tf` of a script tag, or else what its import map names. */
const pagesOwnTfjs = {
  name: 'tfjs',
  setup({ onResolve, onLoad }) {
    const modules = {
      '@tensorflow/tfjs': `import 'tf:load'; export * from 'tf:global';`,
      'tf:load': `globalThis.tf ??= await import('@tensorflow/tfjs');`,
      'tf:global': 'module.exports = globalThis.tf;',
    };
    onResolve({ filter: /^(@tensorflow\/tfjs$|tf:)/ }, ({ path, importer }) =>
      importer === 'tf:load' ? { path, external: true } : { path, namespace: 'tf' },
    );
    onLoad({ filter: /./, namespace: 'tf' }, ({ path }) => ({ contents: modules[path] }));
  },
};

/** The licence of every package that these files come from. Packages with one text share it. */
function notices(files) {
  const folders = files.flatMap((file) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []);
  const namesByText = new Map();
  for (const folder of [...new Set(folders)].sort()) {
    const text = licenceOf(folder).replaceAll('\r', '').replaceAll('*/', '').trim();
    namesByText.set(text, [...(namesByText.get(text) ?? []), folder.split('node_modules/').at(-1)]);
  }
  if (namesByText.size === 0) return '';
  const parts = [...namesByText].map(([text, names]) => `== ${names.join(', ')}\n\n${text}`);
  return `/*!\n${['This script includes the following packages.', ...parts].join('\n\n')}\n*/\n`;
}

function licenceOf(folder) {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  if (file) return readFileSync(join(folder, file), 'utf8');
  const readme = readFileSync(join(folder, 'README.md'), 'utf8');
  const [text] = /^Copyright [^]*/m.exec(readme) ?? [];
  if (!text) throw new Error(`Found no licence in ${folder}.`);
  return text;
}
