import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { PASSWORD, startPostgres } from '../../study/postgres-server.js';
import { project } from '../driver.js';
import { isAlive, until } from '../processes.js';

const TRAIN = { 'train.sh': 'echo $1 >> runs; echo "loss: $(( ($1 - 3) * ($1 - 3) )) size: $1"' };
const X = ['--param', 'x=int(0,9)', '--algorithm', 'grid', '--noise', 'none'];
const SH = ['--', 'sh', 'train.sh', '{x}'];
const call = (...flags) => ['tune', ...X, '--minimize', 'loss', ...flags, ...SH];
const lines = (text) => text.trim().split('\n');

test('tunes a program, resumes, and says how to go on from a finished study', async () => {
  const { run, read, json } = project(TRAIN);
  const first = await run(...call('--budget', 4));
  expect(lines(first.stderr)[0]).toMatch(
    /^New study 'train\.sh-\w{6}' in stosoo\.db: minimize loss in 4/,
  );
  expect(lines(first.stderr)[4]).toMatch(/^\[4\/4\] #4 +loss \d+ +best \S+ +x=\d$/);

  const again = await run(...call());
  expect(again).toMatchObject({ code: 0, stdout: first.stdout });
  expect(again.stderr).toContain('already finished');
  expect(again.stdout).toContain('--budget 8');

  const { best, status } = await json(...call('--budget', 10, '--json'));
  expect([best.params, status.complete]).toEqual([{ x: 3 }, 10]);
  expect(lines(read('runs')).sort().join('')).toBe('0123456789');
  expect(first.stdout).toMatch(/To run it\n {2}sh train\.sh \d\n/);
});

test('another program gets its own study, and a changed space is refused', async () => {
  const { json, refusal } = project(TRAIN);
  const { name } = await json(...call('--budget', 3, '--json'));
  const other = await json(...call('--budget', 1, '--json'), '--fast');
  expect([other.name === name, other.trials.length]).toEqual([false, 1]);

  const wider = ['tune', '--param', 'x=int(0,20)', '--minimize', 'loss', '--json'];
  const message = await refusal(...wider, ...SH);
  expect(message).toMatch(/x was int\(0, ?9\) and is now int\(0, ?20\)/);
  const wayOut = /\((--name \S+ --from \S+)\)/.exec(message)[1].split(' ');
  const { trials } = await json(...wider, ...wayOut, '--budget', 1, ...SH);
  expect(trials.map(({ origin }) => origin)).toEqual(['added', 'added', 'added', undefined]);
});

test('a config file holds the run, runs in its own folder, and yields to flags', async () => {
  const { json, read } = project({
    'job/train.sh': 'echo "$*" >> runs; echo "Result 7."',
    'job/run.yaml': `
      command: sh train.sh --momentum {momentum}
      space:
        opt: choice(adam, sgd)
        momentum: { type: choice, values: [0.5], when: { opt: sgd } }
        lr: float(0, 1)
      minimize: loss
      pattern: Result (\\S+)
      algorithm: grid
      budget: 1`,
  });
  const flags = ['--budget', 2, '--param', 'lr=choice(1e-5)', '--maximize', 'gain', '--json'];
  const { objectives, best } = await json('tune', 'job/run.yaml', ...flags);
  expect([objectives, best.mean]).toEqual([{ gain: 'maximize' }, 7]);
  expect(lines(read('job/runs')).sort()).toEqual([
    '--momentum 0.5 --opt=sgd --lr=0.00001',
    '--opt=adam --lr=0.00001',
  ]);
});

test('first trials that all fail end the run, and do not count once that is fixed', async () => {
  const { run, json, write } = project({
    'train.sh': 'echo Traceback >&2; echo No torch >&2; exit 1',
  });
  const { code, stdout, stderr } = await run(...call('--give-up-after', 2));
  expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
  expect(stderr).toMatch(
    /first 2 trials all failed.*\nLog: stosoo-trials.*\n.*Traceback\n.*No torch\n/,
  );
  write('train.sh', TRAIN['train.sh']);
  expect((await json(...call('--budget', 2, '--json'))).status).toMatchObject({
    complete: 2,
    failed: 0,
  });
});

test('a missing program is refused, and leaves nothing behind', async () => {
  const { refusal, folder } = project();
  const message = await refusal('tune', ...X, '--minimize', 'loss', '--', 'no-such-program');
  expect(message).toContain("Cannot run 'no-such-program'");
  expect(readdirSync(folder)).toEqual([]);
});

test('workers run at once, each with its index', async () => {
  const { json, read } = project({
    'train.sh': `touch w$STOSOO_WORKER; until [ -e w0 -a -e w1 -a -e w2 ]; do sleep 0.05; done
                 ${TRAIN['train.sh']}`,
  });
  const { status } = await json(...call('--workers', 3, '--budget', 7, '--json'));
  expect([status.complete, new Set(lines(read('runs'))).size]).toEqual([7, 7]);
});

test('earlier values stop a trial only when that is turned on', async () => {
  const { json } = project({
    'train.sh': 'for e in 1 2 3 4 5; do echo loss: $STOSOO_TRIAL_ID; done',
  });
  const off = await json(...call('--budget', 6, '--name', 'off', '--json'));
  const on = await json(...call('--budget', 6, '--name', 'on', '--json', '--early-stopping'));
  expect(off.status).toMatchObject({ complete: 6, stopped: 0 });
  expect(on.status.stopped).toBeGreaterThan(0);
  for (const { curve } of [on.trials[0], ...off.trials]) expect(curve).toHaveLength(5);
});

test('an ambiguous name is refused at the first trial, and the name that it offers then works', async () => {
  const { json, run } = project({
    'train.sh':
      'for e in 0 1 2; do echo "epoch $e/3: val loss $((($e - 1) * ($e - 1) + $1)), train loss 0"; done',
  });
  const { code, stderr } = await run(...call());
  expect([code, stderr.match(/Log: /g).length]).toEqual([2, 1]);
  const [, name] = /name "(val .*)"/.exec(stderr);
  const flags = ['--minimize', name, '--score-step', 'best', '--budget', 1, '--json'];
  const [{ params, score, curve, lastStep }] = (await json('tune', ...X, ...flags, ...SH)).trials;
  expect([score, lastStep]).toEqual([params.x, 3]);
  expect(curve).toMatchObject([1, 0, 1].map((more, step) => ({ step, score: params.x + more })));
});

test('a study with scores from the first release is read on as it was then', async () => {
  const output = (size) =>
    `for e in 10 20; do echo "step $e: train loss 0, val loss ${size}"; done`;
  const { run, json } = project({
    'train.sh': output('900K'),
    'stosoo-trials/old/1/output.log': 'step 20: train loss 0, val loss 1.2M\n',
  });
  // These leave what that release left: a score, and nothing on how it was read.
  await run('create', ...X, '--minimize', 'loss', '--name', 'old');
  await run('ask');
  await run('tell', 1, 1.2);
  const { trials, warnings } = await json(...call('--name', 'old', '--budget', 2, '--json'));
  expect(trials[1]).toMatchObject({ score: 0.9, curve: [{ step: 1 }, { step: 2 }] });
  expect(warnings.join()).toContain('"val loss"');
});

test("the winner's folder is named, and its call runs when pasted, in a folder of its own", async () => {
  const { start, folder, read } = project({
    'my job/net.yaml': 'net: {x: 9}',
    'my job/stosoo.yaml': `
      command: [sh, train.sh, net.yaml, "it's\\ta\\nword", '{--amp}']
      space: { net.x: "int(0,3)", amp: "choice(true,false)" }
      constraint: amp and net.x > 1
      paramFile: net.yaml
      gpus: [1, 0]
      minimize: loss
      noise: none`,
    'my job/train.sh': `printf '%s|' "$(cat "$1")" "$2" "$3" > "$STOSOO_TRIAL_DIR/seen"
      echo "$CUDA_VISIBLE_DEVICES" >> gpus; echo loss: $(tr -dc 0-9 < "$1")`,
    'stosoo-trials/a/1/broken': '',
    'stosoo-trials/a/2/broken': '',
  });
  const flags = ['tune', 'my job/stosoo.yaml', '--name', 'a'];
  const { stdout, stderr } = await start(flags, { env: { CUDA_VISIBLE_DEVICES: '6,7' } }).done;
  const seen = "net: {x: 2}|it's\ta\nword|--amp|";
  const [winner, id] = /stosoo-trials\/a\/(\d)\.2/.exec(stdout) ?? expect.fail(stdout + stderr);
  expect(read(`${winner}/seen`)).toBe(seen);
  expect(lines(read('my job/gpus')).sort()).toEqual(['6', '7']);

  const [, pasted] = /To run it\n(.*?)\n\n/s.exec(stdout);
  expect(execFileSync('sh', ['-c', pasted], { cwd: folder, encoding: 'utf8' })).toBe('loss: 2\n');
  expect(read(`stosoo-trials/a/${id}-again/seen`)).toBe(seen);
});

test('a W&B sweep runs as it is', async () => {
  const { json } = project({
    'sweep.yaml': `
      program: train.py
      method: grid
      metric: { name: val/acc, goal: maximize }
      parameters: { lr: { values: [1e-7, 0.5] }, amp: { value: true } }`,
    'train.py':
      'import sys\nlr, amp = (eval(word.split("=")[1]) for word in sys.argv[1:])\nprint("val/acc", lr * amp)',
  });
  const { best, trials } = await json('tune', 'sweep.yaml', '--json');
  expect([best.params, trials.map(({ score }) => score).sort()]).toEqual([
    { lr: 0.5, amp: true },
    [0.5, 1e-7],
  ]);
});

test('several objectives give a front, within the limits', async () => {
  const { json } = project(TRAIN);
  const goal = ['--maximize', 'size', '--require', 'size<=5', '--budget', 10, '--json'];
  const { best, front, objectives } = await json(...call(...goal));
  expect(Object.entries(objectives)).toEqual([
    ['loss', 'minimize'],
    ['size', 'maximize'],
  ]);
  expect([best, front.map(({ params }) => params.x)]).toEqual([null, [3, 4, 5]]);
});

test('more output than our heap may hold goes by', async () => {
  const { start } = project({
    'train.sh': `yes ${'loss-'.repeat(100)} | head -c 60000000; head -c 60000000 /dev/zero; echo loss=2`,
  });
  const env = { NODE_OPTIONS: '--max-old-space-size=40' };
  const { stdout, stderr } = await start(call('--budget', 1, '--json'), { env }).done;
  expect(stdout, stderr).toContain('"mean":2');
});

describe('ending a run', () => {
  /** Runs until the second trial hangs, with a child of its own. */
  async function hanging(trap, ...flags) {
    const files = project({
      'train.sh': `${trap}
        if [ $STOSOO_TRIAL_ID = 2 -a ! -e pid ]; then sleep 600 & echo $! > pid; wait; fi
        echo loss: $1`,
    });
    const running = files.start(call('--budget', 3, ...flags));
    const pid = await until(() => existsSync(files.path('pid')) && Number(files.read('pid')));
    const resume = async () => (await files.json(...call('--json'))).status;
    return { ...running, pid, resume };
  }

  test('Ctrl-C prints the best so far, and the trial is run again on resuming', async () => {
    const { child, done, pid, resume } = await hanging('');
    child.kill('SIGINT');
    const { code, stdout } = await done;
    expect([code, isAlive(pid)]).toEqual([130, false]);
    expect(stdout).toMatch(/^Best setting \(1 trial.*Run the same command to resume/s);
    expect(await resume()).toMatchObject({ asked: 3, complete: 3 });
  });

  test('a second Ctrl-C does not wait for a stubborn program', async () => {
    const { child, done, pid } = await hanging("trap '' TERM");
    // Pressed until it is gone, since a press right after the first is taken for its echo.
    await until(() => !child.kill('SIGINT'));
    expect(await done).toMatchObject({ stdout: '', stderr: expect.stringContaining('Stopped.') });
    await until(() => !isAlive(pid));
  });

  test('SIGKILL leaves no process and loses no result', async () => {
    const { child, pid, resume } = await hanging('');
    child.kill('SIGKILL');
    await until(() => !isAlive(pid));
    expect(await resume()).toMatchObject({ asked: 3, complete: 3 });
  });

  test('a time limit ends the run, and a time-out only the trial', async () => {
    const { run } = project({ 'train.sh': 'sleep 600' });
    const limits = ['--trial-timeout', '200ms', '--time-limit', 3, '--give-up-after', 99];
    const { stdout } = await run(...call(...limits, '--param', 'y=int(1,99)', '--json'));
    const { ended, trials } = JSON.parse(stdout);
    expect(ended.reason).toBe('time-limit');
    expect(trials[0].reason).toMatch(/timed out after 0.2 s.\nLog: /);
  });
});

test('two commands share a study on PostgreSQL, and neither prints the password', async () => {
  const server = await startPostgres();
  try {
    const { run, read } = project(TRAIN);
    const url = await server.database();
    const shared = call('--storage', url, '--budget', 8, '--workers', 2);
    const runs = await Promise.all([run(...shared), run(...shared)]);
    expect(runs.map(({ code }) => code)).toEqual([0, 0]);
    expect(new Set(lines(read('runs'))).size).toBe(8);
    expect(lines(read('runs'))).toHaveLength(8);

    runs.push(await run('studies', '--storage', url, '--json'), await run('best', url));
    expect(runs[0].stdout).toContain('--storage postgres');
    expect(JSON.stringify(runs)).not.toContain(PASSWORD);
  } finally {
    await server.remove();
  }
});
