// Compiles the source into dist/, file for file. With --types, writes the declarations too.
import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { bundleModules, bundlePage } from './bundle-page.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
rmSync('dist', { recursive: true, force: true });

// The report's page is only bundled: file for file, it would import a library that users do not have.
const sources = ['src', 'tuners', 'cli']
  .flatMap((layer) => readdirSync(layer, { recursive: true }).map((file) => join(layer, file)))
  .filter((file) => /(?<!\.d)\.ts$/.test(file) && !file.startsWith(join('src/report/page/')));

await build({
  entryPoints: sources,
  outbase: '.',
  outdir: 'dist',
  format: 'esm',
  target: 'node20',
});
await bundlePage();
await bundleModules();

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
