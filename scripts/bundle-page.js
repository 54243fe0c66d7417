// Bundles the report's page into one script and one style sheet, which every report embeds.
import { appendFileSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

export async function bundlePage() {
  // Compiled file for file, the page would import a chart library that users do not have.
  rmSync('dist/src/report/page', { recursive: true });
  const { metafile } = await build({
    entryPoints: [
      { in: 'src/report/page/main.ts', out: 'page' },
      { in: 'src/report/page/styles/index.css', out: 'page' },
    ],
    outdir: 'dist/src/report',
    bundle: true,
    minify: true,
    target: 'es2022',
    legalComments: 'none',
    metafile: true,
  });
  appendFileSync('dist/src/report/page.js', `/*!\n${notices(Object.keys(metafile.inputs))}\n*/\n`);
}

/** The licence of every package that these files come from. Packages with one text share it. */
function notices(files) {
  const folders = files.flatMap((file) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []);
  const namesByText = new Map();
  for (const folder of [...new Set(folders)].sort()) {
    const text = licenceOf(folder).replaceAll('\r', '').replaceAll('*/', '').trim();
    namesByText.set(text, [...(namesByText.get(text) ?? []), folder.split('node_modules/').at(-1)]);
  }
  const parts = [...namesByText].map(([text, names]) => `== ${names.join(', ')}\n\n${text}`);
  return ['This script includes the following packages.', ...parts].join('\n\n');
}

function licenceOf(folder) {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  if (file) return readFileSync(join(folder, file), 'utf8');
  const readme = readFileSync(join(folder, 'README.md'), 'utf8');
  const [text] = /^Copyright [^]*/m.exec(readme) ?? [];
  if (!text) throw new Error(`Found no licence in ${folder}.`);
  return text;
}
