// As optuna.test.js, on a file that the installed Optuna writes now.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll } from 'vitest';
import { optunaContract } from './optuna.js';

let cwd;
beforeAll(() => {
  cwd = mkdtempSync(join(tmpdir(), 'stosoo-optuna-'));
  const script = fileURLToPath(new URL('fixtures/optuna-studies.py', import.meta.url));
  writeFileSync(
    join(cwd, 'optuna-studies.json'),
    execFileSync('/usr/bin/python3', [script], { cwd }),
  );
});
afterAll(() => rmSync(cwd, { recursive: true }));

optunaContract(() => cwd);
