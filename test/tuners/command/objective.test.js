import { chmodSync, existsSync, statSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { node } from '../../../src/platform/node.js';
import { openSharedStudy } from '../../../src/study/opening.js';
import { SetupError } from '../../../src/study/run/errors.js';
import { CommandObjective } from '../../../tuners/command/objective.js';
import { project } from '../../cli/driver.js';
import { isAlive, until } from '../../cli/processes.js';

const space = { x: { type: 'int', low: 0, high: 9 } };

/** An objective that runs `script`, and a way to call it as the runner would. */
function program(script, setup = {}) {
  const files = project({ 'train.sh': script });
  const warnings = [];
  const objective = new CommandObjective({
    command: ['sh', 'train.sh'],
    cwd: files.folder,
    folder: files.path('trials'),
    space,
    warn: (text) => warnings.push(text),
    metrics: ['loss'],
    ...setup,
  });
  const opening = openSharedStudy(node, { space, direction: 'minimize', budget: 1 });
  const joined = opening.then((study) => objective.join(study));
  const run = async (params = { x: 1 }, trial = {}) => {
    await joined;
    return objective.run(params, {
      report: async () => false,
      id: 7,
      seed: 42,
      worker: 1,
      signal: new AbortController().signal,
      ...trial,
    });
  };
  const pid = () => until(() => existsSync(files.path('pid')) && Number(files.read('pid')));
  return { ...files, run, pid, warnings };
}

test('a value stays one argument, and the environment describes the trial', async () => {
  const x = `a b "c" $(touch made) ; *`;
  const { run, read, path } = program(
    `printf '%s\\n' "$#" "$1" "$STOSOO_PARAMS" "$STOSOO_TRIAL_ID $STOSOO_TRIAL_SEED $STOSOO_WORKER" \\
       > "$STOSOO_TRIAL_DIR/seen"; echo loss: 1`,
  );
  await run({ x });
  expect(read('trials/7/seen')).toBe(`1\n--x=${x}\n${JSON.stringify({ x })}\n7 42 1\n`);
  expect(existsSync(path('made'))).toBe(false);
});

test('metrics come from either stream, and each run has a folder of its own', async () => {
  const { run, read, path } = program('echo ms=9; printf "loss: 0.5" >&2', {
    metrics: ['loss', 'ms'],
  });
  expect([await run(), await run()]).toEqual(
    ['7', '7.2'].map((name) => ({ loss: 0.5, ms: 9, folder: path(`trials/${name}`) })),
  );
  for (const folder of ['7', '7.2']) expect(read(`trials/${folder}/output.log`)).toContain('ms=9');
});

test.each([
  [
    'echo loss: 1; echo ValueError: bad >&2; echo bye >&2; exit 3',
    /code 3: ValueError: bad\n.*\n.*bad\n.*bye$/,
  ],
  ['echo loss: 1; echo loss: nan', /^loss was NaN/],
  ['kill -s SEGV $$', /killed by SIGSEGV/],
  [
    'echo val_loss: 1 acc=2',
    /'loss' never appeared in the program's output. These names did: val_loss, acc/,
  ],
  ['echo Loss: 1', /Did you mean 'Loss'/],
  ['true', /No name did/],
])('fails and points to the log: %s', async (script, message) => {
  const failure = program(script).run();
  await expect(failure).rejects.toThrow(message);
  await expect(failure).rejects.toThrow(/\nLog: .*trials\/7\/output\.log/);
});

test.each([
  ['no-such-program', /no such program was found/],
  ['./train.sh', /it is not executable/],
  ['sh train.sh', /as separate words/],
  ['sh src/train.sh --x {x}', /as separate words/],
  ['no-such-program --x {x}', /as separate words/],
  ['GPU=1', /put 'env' first/],
])('%s is refused before any trial', (name, message) => {
  expect(() => program('', { command: [name] })).toThrow(message);
});

test('a script whose interpreter is missing is told from one that failed', async () => {
  const { run, path } = program('#!/no/such/python', { command: ['{x}'] });
  chmodSync(path('train.sh'), 0o755);
  await expect(run({ x: './train.sh' })).rejects.toThrow(/^Cannot start \.\/train\.sh.*#! line/);
});

test("a parameter may be the program's name", async () => {
  expect(await program('', { command: ['{x}', 'loss: 2'] }).run({ x: 'echo' })).toMatchObject({
    loss: 2,
  });
});

test('a folder that cannot be made is a mistake in the set-up, not in the trial', async () => {
  const failure = program('', { folder: '/dev/null/trials' }).run();
  await expect(failure).rejects.toThrow(SetupError);
  await expect(failure).rejects.toThrow('--trials-dir');
});

describe('what is ambiguous', () => {
  test("ends the run if the last value is training's, and is told as soon as it is printed", async () => {
    const { run, warnings, write } = program(
      'echo val loss: 2, train loss: 1; until [ -e go ]; do sleep 0.05; done',
    );
    const failure = run();
    await until(() => warnings.length > 0);
    write('go', '');
    await expect(failure).rejects.toThrow(SetupError);
    await expect(failure).rejects.toThrow(
      /\| val loss: 2, train loss: 1\n.*"val loss"\n.*"train loss"\nLog: /,
    );
  });

  test('does not matter when a result file gives the score', async () => {
    const script = `echo train loss: 1, val loss: 2; echo '{"loss": 3, "model": "a.pt"}' > r.json`;
    const result = await program(script, { resultFile: 'r.json' }).run();
    expect(result).toMatchObject({ loss: 3, model: 'a.pt' });
  });

  test.each([
    ['echo train loss: 1, val loss: 2', {}, /"train loss"\n.*"val loss"/],
    ['echo loss: 2; echo Best loss: 1', {}, /"Best loss"/],
    ['echo loss: 2', { mayStop: true }, /no curve of loss, so no trial can be stopped/],
    ['echo loss: 2', { best: 'minimize' }, /no curve of loss, so it has no best step/],
    ['for e in 1 2 1 2; do echo epoch $e loss: $e; done', {}, /several folds/],
    ['echo loss: 300%; echo loss: 200%; echo Final loss: 2', {}, /ends at 200, but the score is 2/],
    ['for f in 1 2; do echo Fold $f loss: $f; done', {}, /several folds/],
  ])('is told once when the trial can go on: %s', async (script, setup, message) => {
    const { run, warnings } = program(script, setup);
    expect([await run(), await run()]).toMatchObject([{ loss: 2 }, { loss: 2 }]);
    expect(warnings).toEqual([expect.stringMatching(message)]);
  });
});

test('a study keeps the unit that it first saw', async () => {
  const { run, warnings } = program('echo loss: "$1"', { command: ['sh', 'train.sh', '{x}'] });
  const losses = [];
  for (const x of ['981.4 ms', '1.052 s', '1m2s']) losses.push((await run({ x })).loss);
  expect(losses).toEqual([981.4, 1052, 62_000]);
  expect(warnings).toEqual([expect.stringContaining('keeps loss and its limits in ms')]);
  await expect(run({ x: '3 MB' })).rejects.toThrow('loss was 3 MB, and in this study it is in ms');
});

test("the best step gives the score, and the other metrics are that step's too", async () => {
  const script = `for row in '1 0.9 60' '2 0.3 93' '3 0.5 95' '4 nan 0'; do
    printf 'Epoch %s loss: %s acc: %s\\n' $row; done; echo params: 1.2M`;
  const { run } = program(script, { metrics: ['loss', 'acc', 'params'], best: 'minimize' });
  expect(await run()).toMatchObject({ loss: 0.3, acc: 93, params: 1_200_000 });
});

describe('a result file', () => {
  const setup = { resultFile: 'r.json' };

  test('replaces the output, and counts only when this trial wrote it', async () => {
    const { run } = program(`echo loss: 9; [ $1 = --x=2 ] || echo '{"loss": 3}' > r.json`, setup);
    expect([await run(), await run()]).toMatchObject([{ loss: 3 }, { loss: 3 }]);
    await expect(run({ x: 2 })).rejects.toThrow('did not write r.json');
  });

  test('is never shared by trials that run at once', async () => {
    const concurrent = { ...setup, concurrent: true };
    expect(await program('echo 3 > $STOSOO_TRIAL_DIR/r.json', concurrent).run()).toMatchObject({
      loss: 3,
    });
    await expect(program('echo 3 > r.json', concurrent).run()).rejects.toThrow('$STOSOO_TRIAL_DIR');
  });
});

describe('the whole process group ends', () => {
  test('with TERM, and a clean exit then gives no score', async () => {
    const { run, pid, read } = program(
      `trap 'echo saved; exit 0' TERM; echo loss: 1; sleep 600 & echo $! > pid; wait`,
    );
    const controller = new AbortController();
    const running = run(undefined, { signal: controller.signal });
    const child = await pid();
    controller.abort();
    await expect(running).rejects.toThrow('aborted');
    expect(read('trials/7/output.log')).toContain('saved');
    expect(isAlive(child)).toBe(false);
  });

  test('with KILL, when TERM is ignored', async () => {
    const script = `trap '' TERM; sleep 600 & echo $! > pid; for i in 1 2; do echo loss: $i; done; wait`;
    const { run, pid } = program(script, { mayStop: true });
    expect(await run(undefined, { report: async () => true })).toBeUndefined();
    const child = await pid();
    await until(() => !isAlive(child));
  });

  test('at a time-out', async () => {
    await expect(program('sleep 600', { trialTimeout: 0.1 }).run()).rejects.toThrow(
      'timed out after 0.1 s',
    );
  });

  test('when the program exits and leaves a child holding its output', async () => {
    const { run, pid } = program('sleep 600 & echo $! > pid; echo loss: 1');
    expect(await run()).toMatchObject({ loss: 1 });
    expect(isAlive(await pid())).toBe(false);
  });
});

test('of a flood of output, the log keeps the start and the end', async () => {
  const { run, path, read } = program('echo start; head -c 60000000 /dev/zero; echo; echo loss: 2');
  expect(await run()).toMatchObject({ loss: 2 });
  expect(statSync(path('trials/7/output.log')).size).toBeLessThan(52e6);
  const log = read('trials/7/output.log');
  expect([log.slice(0, 6), log.slice(-8)]).toEqual(['start\n', 'loss: 2\n']);
  expect(log.includes('[stosoo left out ')).toBe(true);
});
