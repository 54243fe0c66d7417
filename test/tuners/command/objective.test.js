import { chmodSync, existsSync, statSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { SetupError } from '../../../src/study/run/errors.js';
import { commandObjective } from '../../../tuners/command/objective.js';
import { project } from '../../cli/driver.js';
import { isAlive, until } from '../../cli/processes.js';

/** An objective that runs `script`, and a way to call it as the runner would. */
function program(script, setup = {}) {
  const files = project({ 'train.sh': script });
  const objective = commandObjective({
    command: ['sh', 'train.sh'],
    cwd: files.folder,
    folder: files.path('trials'),
    parameters: ['x'],
    metrics: ['loss'],
    ...setup,
  });
  const run = (params = { x: 1 }, trial = {}) =>
    objective(params, {
      id: 7,
      seed: 42,
      worker: 1,
      signal: new AbortController().signal,
      ...trial,
    });
  const pid = () => until(() => existsSync(files.path('pid')) && Number(files.read('pid')));
  return { ...files, run, pid };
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
  const { run, read } = program('echo ms=9; printf "loss: 0.5" >&2', { metrics: ['loss', 'ms'] });
  expect([await run(), await run()]).toEqual(Array(2).fill({ loss: 0.5, ms: 9 }));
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
  expect(await program('', { command: ['{x}', 'loss: 2'] }).run({ x: 'echo' })).toEqual({
    loss: 2,
  });
});

test('a folder that cannot be made is a mistake in the set-up, not in the trial', async () => {
  const failure = program('', { folder: '/dev/null/trials' }).run();
  await expect(failure).rejects.toThrow(SetupError);
  await expect(failure).rejects.toThrow('--trials-dir');
});

describe('a result file', () => {
  const setup = { resultFile: 'r.json' };

  test('replaces the output, and counts only when this trial wrote it', async () => {
    const { run } = program(`echo loss: 9; [ $1 = --x=2 ] || echo '{"loss": 3}' > r.json`, setup);
    expect([await run(), await run()]).toEqual([{ loss: 3 }, { loss: 3 }]);
    await expect(run({ x: 2 })).rejects.toThrow('did not write r.json');
  });

  test('is never shared by trials that run at once', async () => {
    const concurrent = { ...setup, concurrent: true };
    expect(await program('echo 3 > $STOSOO_TRIAL_DIR/r.json', concurrent).run()).toEqual({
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
    const { run, pid } = program(script, { reportSteps: true });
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
    expect(await run()).toEqual({ loss: 1 });
    expect(isAlive(await pid())).toBe(false);
  });
});

test('of a flood of output, the log keeps the start and the end', async () => {
  const { run, path, read } = program('echo start; head -c 60000000 /dev/zero; echo; echo loss: 2');
  expect(await run()).toEqual({ loss: 2 });
  expect(statSync(path('trials/7/output.log')).size).toBeLessThan(52e6);
  const log = read('trials/7/output.log');
  expect([log.slice(0, 6), log.slice(-8)]).toEqual(['start\n', 'loss: 2\n']);
  expect(log.includes('[stosoo left out ')).toBe(true);
});
