import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { ROOT } from './tabs.js';

/** The files that add to a page's bundle when it imports these names from the built package. */
async function filesFor(names) {
  const { metafile } = await build({
    stdin: { contents: `export { ${names} } from 'stosoo';`, resolveDir: ROOT },
    absWorkingDir: ROOT,
    tsconfigRaw: {},
    bundle: true,
    format: 'esm',
    write: false,
    metafile: true,
  });
  const [{ inputs }] = Object.values(metafile.outputs);
  return Object.keys(inputs).filter((file) => inputs[file].bytesInOutput > 0);
}

const BEYOND_THE_SEARCH = /src\/(study|platform|report)\/|tuners\/|tensorflow/;

test('a page that imports only the search gets nothing of the study, the report or tfjs', async () => {
  const files = await filesFor('createSearch, float, int, choice, ordered');
  expect(files).toContain('dist/src/search/machine.js');
  expect(files.filter((file) => BEYOND_THE_SEARCH.test(file))).toEqual([]);
});

test('one that imports tune gets the study, and still no report', async () => {
  const files = (await filesFor('tune')).join();
  expect(files).toContain('src/study/');
  expect(files).not.toMatch(/src\/report\/|tensorflow/);
});
