import { execFile } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { commands } from '../../cli/commands.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const project = mkdtempSync(join(tmpdir(), 'stosoo-package-'));
const installed = join(project, 'node_modules/stosoo');

const run = async (program, args, cwd = project) =>
  (await promisify(execFile)(program, args, { cwd })).stdout;
const node = (...args) => run(process.execPath, args);

// Unpacks what `npm pack` makes into another project, beside only the dependencies that it declares.
beforeAll(async () => {
  // A copy without scripts, as packing would otherwise rebuild dist/ under the other tests.
  const source = join(project, 'source');
  for (const entry of manifest.files)
    cpSync(join(ROOT, entry), join(source, entry), { recursive: true });
  writeFileSync(join(source, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }));
  const tarball = (await run('npm', ['pack', '--silent', source])).trim();
  mkdirSync(installed, { recursive: true });
  await run('tar', ['xzf', tarball, '-C', installed, '--strip-components=1']);
  for (const name of Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies })) {
    const [from, to] = [ROOT, project].map((folder) => join(folder, 'node_modules', name));
    mkdirSync(dirname(to), { recursive: true });
    if (existsSync(from)) symlinkSync(from, to);
  }
});
afterAll(() => rmSync(project, { recursive: true }));

const SEARCH = `
  const search = createSearch({ space: { x: float(0, 1) }, direction: 'minimize', budget: 12, seed: 1 });
  for (let trial; (trial = search.ask()); ) search.tell(trial, (trial.params.x - 0.3) ** 2);
  console.log(search.best().params.x.toFixed(1));`;

test('works through import and through require', async () => {
  const names = '{ createSearch, float }';
  expect(await node('--input-type=module', '-e', `import ${names} from 'stosoo'; ${SEARCH}`)).toBe(
    '0.3\n',
  );
  expect(await node('-e', `const ${names} = require('stosoo'); ${SEARCH}`)).toBe('0.3\n');
});

test('exports these names, each of which is a promise to keep', async () => {
  const script = `console.log(JSON.stringify(['stosoo', 'stosoo/tfjs', 'stosoo/report'].map((name) => Object.keys(require(name)).join(' '))))`;
  expect(JSON.parse(await node('-e', script))).toEqual([
    'InputError choice createSearch float importance int isWorker openStudy ordered restoreSearch shares tune',
    'loadModel saveModel tidyTrial trainModel tuneModel',
    'showReport writeReport',
  ]);
});

test('exports these types, which are promises too', () => {
  const typesOf = (entry) =>
    [
      ...readFileSync(join(installed, 'dist', `${entry}.d.ts`), 'utf8').matchAll(
        /export type \{(.*?)\}/gs,
      ),
    ]
      .flatMap(([, names]) => names.match(/\w+/g))
      .sort()
      .join(' ');
  expect(['src/core', 'src/index', 'tuners/tfjs/index', 'src/report/index'].map(typesOf)).toEqual([
    'AnyParams AnySpace Best Budget Candidate Direction Estimate ListParameter Metrics Objective Parameter Params Progress RangeParameter Result RunningTrial SavedSearch Search SearchOptions SearchStatus SharesParameter Space Study StudyOptions StudyTrial Trial TrialRecord TuneOptions TuneResult',
    '',
    'Scorer TrainedModel TuneModelOptions TuneModelResult',
    '',
  ]);
});

test('loads neither tfjs, a database driver nor the charts until they are needed', async () => {
  const script = `require('stosoo'); console.log(Object.keys(require.cache).join())`;
  const loaded = await node('-e', script);
  expect(loaded).toContain('seedrandom');
  expect(loaded).not.toMatch(/tensorflow|libsql|\/pg\/|observablehq/);
});

test('has its command', async () => {
  writeFileSync(
    join(project, 'tuning.ts'),
    `import { int } from 'stosoo';
     export default { space: { n: int(1, 5) }, direction: 'minimize', objective: ({ n }: { n: number }) => (n - 2.1) ** 2 };`,
  );
  const command = join(installed, manifest.bin.stosoo);
  expect(readFileSync(command, 'utf8')).toMatch(/^#!\/usr\/bin\/env node\n/);
  const output = await node(command, 'tune', 'tuning.ts', '--budget', '8', '--json');
  expect(JSON.parse(output).best.params).toEqual({ n: 2 });
});

const linesOf = (file) =>
  readFileSync(new URL(`first-release/${file}`, import.meta.url), 'utf8')
    .trim()
    .split('\n');

test('a program written for the first release runs, and gets all that it got then', async () => {
  cpSync(new URL('first-release/program.mjs', import.meta.url), join(project, 'program.mjs'));
  const shapes = (await node('program.mjs', join(installed, manifest.bin.stosoo))).split('\n');
  expect(linesOf('shapes.txt').filter((shape) => !shapes.includes(shape))).toEqual([]);
});

test('every command and flag of the first release is still there', async () => {
  for (const [command, ...flags] of linesOf('flags.txt').map((line) => line.split(' '))) {
    const known = Object.keys((await commands[command]()).default.flags);
    expect(known, command).toEqual(expect.arrayContaining(flags));
  }
});

test("today's programs and the first release's are typed, in ES modules and in CommonJS", async () => {
  const sources = {
    'first.mts': 'first-release/usage.ts',
    'first.cts': 'first-release/usage.ts',
    'usage.mts': 'usage.ts',
  };
  const files = Object.keys(sources);
  for (const file of files) cpSync(new URL(sources[file], import.meta.url), join(project, file));
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  const flags = [
    '--noEmit',
    '--declaration',
    '--strict',
    '--skipLibCheck',
    '--module',
    'node16',
    '--target',
    'es2022',
  ];
  expect(await node(tsc, ...flags, ...files).catch((error) => error.message + error.stdout)).toBe(
    '',
  );
});

test('bundles for a browser, and needs nothing of Node there', async () => {
  const { outputFiles } = await build({
    stdin: {
      contents: `import { createSearch, float } from 'stosoo'; ${SEARCH}`,
      resolveDir: project,
    },
    bundle: true,
    platform: 'browser',
    write: false,
  });
  const printed = [];
  runInNewContext(outputFiles[0].text, { console: { log: (line) => printed.push(line) } });
  expect(printed).toEqual(['0.3']);
});
