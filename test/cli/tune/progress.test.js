import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { MAIN, project } from '../driver.js';

const ON_A_TERMINAL = 'import pty, sys; pty.spawn(sys.argv[1:])';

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
  expect(raw).toMatch(/█{7}░{3} 2 of 3 trials · best [\d.]+ · [\d.]+s left/);

  const screen = raw.split('\r\n').map((line) => line.split('\r\x1b[K').at(-1));
  expect(screen.filter((line) => line === 'half a line')).toHaveLength(3);
  expect(screen.filter((line) => line.includes('░') || line.includes('\x1b'))).toEqual([]);
});
