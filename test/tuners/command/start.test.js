import { spawnSync } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { runProcessGroup } from '../../../tuners/command/process-group.js';
import { project, ROOT } from '../../cli/driver.js';
import { isAlive, until } from '../../cli/processes.js';

/** Runs `words` from a Node process of its own, in which `prelude` has run first. */
function host(files, prelude, words, env = {}) {
  files.write(
    'host.mjs',
    `import childProcess from 'node:child_process';
     import fs from 'node:fs';
     import { syncBuiltinESMExports } from 'node:module';
     ${prelude}
     syncBuiltinESMExports();
     const folder = ${JSON.stringify(join(ROOT, 'dist/tuners/command'))};
     const words = ${JSON.stringify(words)};
     (await import(folder + '/find-program.js')).checkProgram(words[0]);
     const { runProcessGroup } = await import(folder + '/process-group.js');
     const { signal } = new AbortController();
     const onOutput = (_, chunk) => process.stdout.write(chunk);
     process.exitCode = (await runProcessGroup({ words, cwd: '.', env: process.env, signal, onOutput })).code;`,
  );
  return spawnSync(process.execPath, ['host.mjs'], {
    cwd: files.folder,
    env: { ...process.env, ...env },
    encoding: 'utf8',
  });
}

test.each([1, 2])('a SIGKILL just after process %i is started leaves none behind', async (nth) => {
  const files = project();
  const dieAfterSpawning = `
    const { spawn } = childProcess;
    const pids = [];
    childProcess.spawn = (...args) => {
      const child = spawn(...args);
      if (pids.push(child.pid) < ${nth}) return child;
      fs.writeFileSync('pids', pids.join());
      process.kill(process.pid, 'SIGKILL');
    };`;
  expect(host(files, dieAfterSpawning, ['sleep', '100']).signal).toBe('SIGKILL');
  const pids = files.read('pids').split(',');
  expect(pids).toHaveLength(nth);
  await until(() => !pids.some(isAlive));
});

test('a program gets every variable, and an empty input', async () => {
  const odd = { 'a.b': '1', 'BASH_FUNC_module%%': '() { :\n}' };
  const script = 'console.log(JSON.stringify([process.env, fs.readFileSync(0, "utf8")]))';
  let printed = '';
  await runProcessGroup({
    words: [process.execPath, '-e', script],
    cwd: '.',
    env: odd,
    signal: new AbortController().signal,
    onOutput: (_, chunk) => (printed += chunk),
  });
  expect(JSON.parse(printed)).toEqual([expect.objectContaining(odd), '']);
});

// These check our side only: the platform's name is changed, and scripts play Windows's programs.
describe('as on Windows', () => {
  const WINDOWS = `Object.defineProperty(process, 'platform', { value: 'win32' });`;
  const ECHO = '#!/bin/sh\nprintf "%s\\n" "$@"; exit 1';

  function machine(programs) {
    const files = project(programs);
    for (const name of Object.keys(programs)) chmodSync(files.path(name), 0o755);
    return [files, { PATH: files.path('bin'), comspec: files.path('cmd.exe') }];
  }

  test('a .cmd program is found by its bare name, and its arguments stay text', () => {
    const [files, env] = machine({ 'cmd.exe': ECHO, 'bin/npm': ECHO, 'bin/npm.cmd': '@echo off' });
    const { stdout } = host(files, WINDOWS, ['npm', 'a & b'], env);
    expect(stdout).toMatch(/^\/c\n.*npm\.cmd.* \^?"a\^? \^?&\^? b\^?""$/m);
  });

  test("the Store's Python runs, and keeps its exit code", () => {
    const [files, env] = machine({ 'bin/python.exe': ECHO });
    const hideAlias = `
      const { statSync } = fs;
      fs.statSync = (path, ...rest) => {
        if (!String(path).endsWith('python.exe')) return statSync(path, ...rest);
        throw Object.assign(new Error('permission denied'), { code: 'EACCES' });
      };`;
    expect(host(files, WINDOWS + hideAlias, ['python', 'a & b'], env)).toMatchObject({
      status: 1,
      stdout: 'a & b\n',
      stderr: '',
    });
  });
});
