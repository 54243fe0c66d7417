// Runs users' scripts in real processes, against the built package.
import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, onTestFinished, vi } from 'vitest';
import { openStudy } from '../../src/index.js';
import { project } from '../cli/driver.js';

export const OPTIONS = {
  space: { x: { type: 'float', low: 0, high: 1 } },
  direction: 'minimize',
  algorithm: 'random',
  seed: 1,
  budget: 10,
};

/** The path of a file that does not exist yet, in a folder that lasts as long as the test. */
export const newFile = (name = 'stosoo.db') => project().path(name);

/** Opens a study with `OPTIONS` and these, until the test ends. */
export async function open(options) {
  const study = await openStudy({ ...OPTIONS, ...options });
  onTestFinished(() => study.close());
  return study;
}

/** A script's text. `body` may use the library, `options`, `say(json)` and `block(until)`. */
export function script(body, options) {
  return `
    import * as fs from 'node:fs';
    import { setTimeout as sleep } from 'node:timers/promises';
    import { isWorker, openStudy, tune } from '${new URL('../../dist/src/index.js', import.meta.url)}';
    const options = ${JSON.stringify({ ...OPTIONS, ...options })};
    const say = (value) => console.log(JSON.stringify(value));
    const block = (until = () => false) => {
      while (!until()) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    };
    ${body}`;
}

/** Starts a script in a new folder. `launcher` is the command that gets the file's name. */
export function start(body, options, { launcher = [process.execPath], file = 'main.mjs' } = {}) {
  const place = project({ [file]: script(body, options) });
  return { ...place, ...launch([...launcher, file], place.folder) };
}

export function launch([program, ...args], cwd) {
  const child = spawn(program, args, { cwd });
  onTestFinished(() => child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  }
  const said = () =>
    output.stdout
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  const done = new Promise((resolve) => {
    child.on('close', (code, signal) => resolve({ code, signal, ...output }));
  });
  return {
    child,
    done,
    said,
    /** Resolves to what the script has said, once that is `count` values. */
    async hasSaid(count) {
      await until(() => said().length >= count || child.exitCode !== null);
      expect(said().length, output.stderr).toBeGreaterThanOrEqual(count);
      return said();
    },
    /** Resolves to all that the script said, once it has ended well. */
    async finished() {
      expect((await done).code, output.stderr).toBe(0);
      return said();
    },
    kill: () => (child.kill('SIGKILL'), done),
  };
}

export const until = (condition) => vi.waitUntil(condition, { timeout: 100_000, interval: 10 });

/** A process that has ended but was not yet collected by init does not count. */
export function isRunning(pid) {
  try {
    process.kill(pid, 0);
    return process.platform !== 'linux' || !/\) Z/.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

/** Asks and tells until nothing is left, or `count` times. */
export async function work(study, score = ({ params }) => params.x, count = Infinity) {
  for (let i = 0, trial; i < count && (trial = await study.ask()); i++) {
    await study.tell(trial, score(trial));
  }
}
