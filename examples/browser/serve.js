// Bundles the page and serves it to this computer. Run with: npm run start:browser -- [PORT]
import { fileURLToPath } from 'node:url';
import { context } from 'esbuild';

const wasm = import.meta.resolve('@tensorflow/tfjs-backend-wasm/dist/tfjs-backend-wasm-simd.wasm');

const bundler = await context({
  absWorkingDir: fileURLToPath(new URL('.', import.meta.url)),
  entryPoints: [
    'index.html',
    'style.css',
    'main.js',
    '../digits/digits.csv',
    fileURLToPath(wasm.replace('-simd.wasm', '*.wasm')),
  ],
  entryNames: '[name]',
  loader: { '.html': 'copy', '.csv': 'copy', '.wasm': 'copy' },
  // The repository's tsconfig.json would send 'stosoo' to its source for Node.
  tsconfigRaw: {},
  bundle: true,
  format: 'esm',
  outdir: 'page',
  write: false,
});
// By default, the first free port from 8000 on.
const wanted = process.argv.at(2);
const { port } = await bundler.serve({
  host: '127.0.0.1',
  ...(wanted && { port: Number(wanted) }),
});
console.log(`Open http://127.0.0.1:${port}/`);
