// The tests' problem, and a way to run scripts against the built package.
import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';

export * from './problem.js';

export const EXPECTED_BACKEND = process.env.STOSOO_TEST_BACKEND ?? 'wasm';

/** A folder that is removed when the test ends. Pass it the test's context. */
export function scratchFolder({ onTestFinished }) {
  const folder = mkdtempSync(join(tmpdir(), 'stosoo-tfjs-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function runNode(args, spawnOptions) {
  return promisify(execFile)(process.execPath, args, spawnOptions);
}

/** Runs an ES module that has `tiny`, this file, in scope. */
export function runScript(code, { flags = [], ...spawnOptions } = {}) {
  const script = `import * as tiny from ${JSON.stringify(import.meta.url)};\n${code}`;
  return runNode([...flags, '--input-type=module', '-e', script], spawnOptions);
}
