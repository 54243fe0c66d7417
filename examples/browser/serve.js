// Bundles the page and serves it to this computer. Run with: node examples/browser/serve.js [PORT]
import { fileURLToPath } from 'node:url';
import { context } from 'esbuild';

const bundler = await context({
  absWorkingDir: fileURLToPath(new URL('.', import.meta.url)),
  entryPoints: ['index.html', 'main.js'],
  loader: { '.html': 'copy', '.csv': 'text' },
  // The repository's tsconfig.json would send 'stosoo' to its source for Node.
  tsconfigRaw: {},
  bundle: true,
  format: 'esm',
  outdir: 'page',
  write: false,
});
const { port } = await bundler.serve({ host: '127.0.0.1', port: Number(process.argv[2] ?? 8000) });
console.log(`Open http://127.0.0.1:${port}/`);
