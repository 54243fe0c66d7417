// What each import adds to a page, bundled and minified by esbuild. tfjs itself is left out.
// Give the folder of another built copy, such as an earlier release, to measure it beside this one.
import { resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

const IMPORTS = {
  createSearch: `export { createSearch, float } from 'stosoo';`,
  tune: `export { tune, float } from 'stosoo';`,
  tuneModel: `export { float } from 'stosoo'; export { tuneModel } from 'stosoo/tfjs';`,
  'tuneModel and showReport': `export { float } from 'stosoo'; export { tuneModel } from 'stosoo/tfjs'; export { showReport } from 'stosoo/report';`,
};

/** In kB, minified and then gzipped. Undefined if that copy cannot be bundled. */
async function sizeOf(contents: string, resolveDir: string): Promise<number[] | undefined> {
  const result = await build({
    stdin: { contents, resolveDir },
    // The repository's tsconfig.json would send 'stosoo' to its source for Node.
    tsconfigRaw: {},
    external: ['@tensorflow/*'],
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
    logLevel: 'silent',
  }).catch(() => undefined);
  const bytes = result?.outputFiles[0].contents;
  return bytes && [bytes.length, gzipSync(bytes).length].map((size) => Math.round(size / 100) / 10);
}

const other = process.argv.at(2);
const rows: Record<string, Record<string, number | undefined>> = {};
for (const [name, contents] of Object.entries(IMPORTS)) {
  const [minified, gzipped] = (await sizeOf(contents, resolve('.'))) ?? [];
  rows[name] = { 'minified, kB': minified, 'gzipped, kB': gzipped };
  const theirs = other && (await sizeOf(contents, resolve(other)));
  if (theirs)
    Object.assign(rows[name], { 'other, minified': theirs[0], 'other, gzipped': theirs[1] });
}
console.table(rows);
