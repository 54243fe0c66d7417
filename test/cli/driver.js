// Runs the built command as a user would, in a folder of the test's own.
import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const MAIN = join(ROOT, 'dist/cli/main.js');

/** A new folder holding `files` (contents by path), removed when the test ends. */
export function project(files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'stosoo-cli-')));
  const children = [];
  onTestFinished(() => {
    for (const child of children) child.kill('SIGKILL');
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  });

  const path = (name) => join(folder, name);
  const read = (name) => readFileSync(path(name), 'utf8');
  function write(name, content) {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
  }
  for (const [name, content] of Object.entries(files)) write(name, content);

  /** Starts `stosoo ...args`. `output` grows as it prints; `done` adds the exit code. */
  function start(args, { env, ...options } = {}) {
    const child = spawn(process.execPath, [MAIN, ...args.map(String)], {
      cwd: folder,
      env: {
        ...process.env,
        FORCE_COLOR: undefined,
        NO_COLOR: undefined,
        STOSOO_STORAGE: undefined,
        ...env,
      },
      stdio: ['ignore', 'pipe', 'pipe'],
      ...options,
    });
    children.push(child);
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr']) {
      child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
    }
    const done = new Promise((resolve) => {
      child.on('close', (code, signal) => resolve({ code, signal, ...output }));
    });
    return { child, output, done };
  }

  /** Resolves to `{ code, stdout, stderr }`. */
  const run = (...args) => start(args).done;

  /** Runs a call that must succeed, and resolves to the JSON value it printed. */
  async function json(...args) {
    const { code, stdout, stderr } = await run(...args);
    expect(code, stderr).toBe(0);
    return JSON.parse(stdout);
  }

  /** Runs a call that must be refused as bad input, and resolves to the message. */
  async function refusal(...args) {
    const { code, stdout, stderr } = await run(...args);
    expect({ code, stdout }, stderr).toEqual({ code: 2, stdout: '' });
    expect(stderr).not.toMatch(/^\s+at /m);
    return stderr;
  }

  return { folder, path, read, write, start, run, json, refusal };
}
