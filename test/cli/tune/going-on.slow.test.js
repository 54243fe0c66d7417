import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { MAIN, project } from '../driver.js';

const module = (objective, more = '') => `
  export default {
    space: { x: { type: 'float', low: 0, high: 1 } }, direction: 'minimize', seed: 1,
    objective: ${objective}, ${more}
  };`;

/** Runs a line as if it were pasted into a shell, and gives what it printed. */
const paste = (line, cwd) =>
  execFileSync('sh', ['-c', `stosoo() { "${process.execPath}" "${MAIN}" "$@"; }; ${line}`], {
    cwd,
    encoding: 'utf8',
    stdio: 'pipe',
  });

test('the command that widens a range runs as it is printed, and keeps the results', async () => {
  const { run, json, folder } = project();
  const { stdout } = await run(
    ...['tune', '--param=n=int(10,40)', '--param', 'kind=choice(a)', '--name', 'my run'],
    ...[
      '--maximize',
      'gain',
      '--budget',
      12,
      '--seed',
      1,
      '--',
      'echo',
      'gain: {n}',
      '--name',
      '{kind}',
    ],
  );
  paste(/keep the results:\n +(.*)/.exec(stdout)[1], folder);
  const trials = await json('trials', '--name', 'my run-2', '--json');
  expect(trials.filter(({ origin }) => origin === 'added')).toHaveLength(12);
  expect(Math.max(...trials.map(({ score }) => score))).toBeGreaterThan(40);
});

test('a study starts from another with a parameter added, and learns from one elsewhere', async () => {
  const { run, json } = project({ 'a.mjs': module('({ x }) => x') });
  await json('tune', 'a.mjs', '--budget', 5, '--json');
  const create = ['create', '--param', 'x=float(0,1)', '--minimize', 'score'];
  const more = ['--param', 'sizes=choice([[8],[8,4]])', '--name', 'b'];
  const { stdout } = await run(...create, ...more, '--from', 'a.mjs', '--fill', 'sizes=[8,4]');
  expect(stdout).toContain('from 5 of 5 earlier results');
  expect((await run('trials', '--name', 'b')).stdout).toMatch(/ 1 +complete .* \[8,4\] /);

  const guided = await run(...create, '--storage', 'new.db', '--learn-from', 'stosoo.db#a.mjs');
  expect(guided.stdout).toContain('It learns from 5 trials of an earlier study.');
});

test('a run ends at a score, after running a trial that threw again', async () => {
  const objective =
    "({ x }) => { if (!globalThis.up) { globalThis.up = true; throw 'no GPU'; } return x; }";
  const { json } = project({ 'a.mjs': module(objective) });
  const { ended, trials } = await json('tune', 'a.mjs', '--until', 0.2, '--retries', 1, '--json');
  expect(ended.reason).toBe('target');
  expect(trials[0]).toMatchObject({ state: 'complete', retries: 1 });
});

test('a run that leaves its time limit unused names the budget that would use it', async () => {
  const { run } = project({ 'a.mjs': module('({ x }) => x', "algorithm: 'random'") });
  const { stdout } = await run('tune', 'a.mjs', '--time-limit', '8h');
  expect(stdout).toMatch(/The budget of 50 is spent.* --budget (8h|7h59m)\./);
  expect((await run('tune', 'a.mjs', '--time-limit', '8h', '--budget', 51)).stdout).not.toContain(
    'time limit',
  );
});

test('progress and the next step follow a budget in steps', async () => {
  const objective =
    'async ({ x }, { report }) => { await report(5, x); await report(2, x); return x; }';
  const { run } = project({ 'a.mjs': module(objective, 'earlyStopping: false') });
  const { stdout, stderr } = await run('tune', 'a.mjs', '--budget', '10steps');
  expect(stderr).toMatch(/\n\[ 50%\] #1 .*\n\[100%\] #2 /);
  expect(stdout).toMatch(/Warnings\n +Trial 1 reported step 2 after step 5[^]*--budget 20steps\./);
});

test('an edit to a module or to what it imports gets a warning before scores are mixed', async () => {
  const { json, run, write } = project({
    'a.ts': `import { shift } from './b';\n${module('({ x }) => x + shift')}`,
    'b.ts': 'export const shift = 0;',
  });
  await json('tune', 'a.ts', '--budget', 1, '--json');
  expect((await json('tune', 'a.ts', '--budget', 2, '--json')).warnings).toEqual([]);
  write('b.ts', 'export const shift = 1;');
  const { stdout, stderr } = await run('tune', 'a.ts', '--budget', 3, '--json');
  expect(stderr).toMatch(/Warning: .* another version of b\.ts\. .*--name a\.ts-2 [^]*#3/);
  expect(JSON.parse(stdout).warnings).toHaveLength(1);
});

test('so do another command under the same name, and a script that is edited during a run', async () => {
  const { json, read } = project({
    'train.sh': 'echo "loss: $1"; [ $2 = edit ] && echo >> train.sh; true\n',
  });
  const tune = async (budget, word) => {
    const setup = ['--param', 'x=float(0,1)', '--minimize', 'loss', '--name', 'a', '--json'];
    return (await json('tune', ...setup, '--budget', budget, '--', 'sh', 'train.sh', '{x}', word))
      .warnings;
  };
  expect(await tune(1, 'secret-token')).toEqual([]);
  expect(read('stosoo.db')).not.toContain('secret-token');
  expect(await tune(3, 'edit')).toEqual([
    expect.stringContaining('holds scores from another command.'),
    expect.stringContaining('train.sh was edited during the run.'),
  ]);
});

test('lists that the first release stored as text still resume', async () => {
  const { json } = project();
  const setup = (values) => [
    '--param',
    `sizes=choice(${values})`,
    '--minimize',
    'loss',
    '--name',
    'a',
    '--json',
  ];
  await json('create', ...setup("'[8]','[8,4]'"));
  const { trials } = await json(
    'tune',
    ...setup('[[8],[8,4]]'),
    '--budget',
    1,
    '--',
    'echo',
    'loss=1',
    '{sizes}',
  );
  expect(trials[0].params.sizes).toBeTypeOf('string');
});
