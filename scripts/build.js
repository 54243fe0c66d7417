// Compiles the source into dist/, file for file. With --types, writes the declarations too.
import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { bundlePage } from './bundle-page.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
rmSync('dist', { recursive: true, force: true });

const layers = readdirSync('.').filter((name) => ['src', 'tuners', 'cli'].includes(name));

await build({
  entryPoints: layers.map((layer) => `${layer}/**/*.ts`),
  outbase: '.',
  outdir: 'dist',
  format: 'esm',
  target: 'node20',
});
await bundlePage();

if (process.argv.includes('--types')) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '-p', 'tsconfig.build.json'], { stdio: 'inherit' });

  // `require` loads the same ES modules as `import`, so there is one copy at run time. TypeScript
  // only accepts that from a CommonJS file if the declarations are marked as CommonJS.
  for (const file of readdirSync('dist', { recursive: true })) {
    if (file.endsWith('.d.ts')) cpSync(join('dist', file), join('dist/require', file));
  }
  writeFileSync('dist/require/package.json', '{ "type": "commonjs" }\n');
}
