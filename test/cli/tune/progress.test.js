import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { MAIN, project } from '../driver.js';
import { until } from '../processes.js';

const ON_A_TERMINAL = 'import pty, sys; pty.spawn(sys.argv[1:])';

/** What is left to see, once the terminal has erased what it was told to. */
function screenOf(raw) {
  const lines = [''];
  for (const piece of raw.split(/(\r\n|\r\p{Cc}\[K|\p{Cc}\[A|\p{Cc}\[\?7[lh])/u)) {
    if (piece === '\r\n') lines.push('');
    else if (piece === '\x1b[A') lines.pop();
    else if (piece === '\r\x1b[K') lines[lines.length - 1] = '';
    else if (!piece.startsWith('\x1b[?7')) lines[lines.length - 1] += piece;
  }
  return lines;
}

test('on a terminal, a bar follows the run and leaves no trace among other output', () => {
  const { folder } = project({
    'a.mjs': `export default {
      space: { x: { type: 'int', low: 1, high: 9 } }, direction: 'minimize', budget: 3,
      objective({ x }) { process.stdout.write('half '); console.log('a line'); return x; },
    }`,
  });
  const raw = execFileSync(
    'python3',
    ['-c', ON_A_TERMINAL, process.execPath, MAIN, 'tune', 'a.mjs'],
    {
      cwd: folder,
      env: { ...process.env, TERM: 'xterm', NO_COLOR: '1' },
      encoding: 'utf8',
    },
  );
  expect(raw).toMatch(/█{7}░{3} 2 of 3 trials · best [\d.]+ · [\d.]+s left · #3 x=\d/);

  const screen = screenOf(raw);
  expect(screen.filter((line) => line === 'half a line')).toHaveLength(3);
  expect(screen.filter((line) => line.includes('░') || line.includes('\x1b'))).toEqual([]);
});

test("on a terminal, a program's trial shows its setting, its step and its log while it runs", async () => {
  const { folder, write } = project({
    'train.sh':
      'echo "epoch 1 loss: 0.5"; echo "epoch 2 loss: 0.00026"; echo "epoch 3 loss: 0.00026"; until [ -e seen ]; do sleep 0.05; done',
  });
  const call = [
    'tune',
    '--param',
    'x=int(7,7)',
    '--minimize',
    'loss',
    '--name',
    'a',
    '--budget',
    '1',
    '--',
    'sh',
    'train.sh',
    '{x}',
  ];
  const child = spawn('python3', ['-c', ON_A_TERMINAL, process.execPath, MAIN, ...call], {
    cwd: folder,
    env: { ...process.env, TERM: 'xterm', NO_COLOR: '1' },
  });
  onTestFinished(() => child.kill('SIGKILL'));
  let raw = '';
  child.stdout.setEncoding('utf8').on('data', (text) => (raw += text));
  await until(() =>
    /#1 +running .*, step [23], loss 0\.00026 +x=7\r\n +stosoo-trials\/a\/1\/output\.log/.test(raw),
  );
  write('seen', '');
  await once(child, 'close');
  const screen = screenOf(raw).join('\n');
  expect(screen).not.toMatch(/running|░/);
  expect(screen).toMatch(/^New study .*\n#1 +loss 0\.00026 [^]*folder +stosoo-trials\/a\/1\n/);
});
