import { execFileSync, spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

/** Debian's python3-optuna is installed for Debian's own Python, whichever comes first on PATH. */
const PYTHONS = ['/usr/bin/python3', 'python3'];

/** The installed Optuna, if there is one. */
export function findOptuna() {
  for (const python of PYTHONS) {
    const { status, stdout } = spawnSync(python, [
      '-I',
      '-c',
      'import optuna; print(optuna.__version__)',
    ]);
    if (status !== 0) continue;
    return {
      version: String(stdout).trim(),
      /** Runs a script of this folder that reads JSON and prints JSON. */
      run<Output>(script: string, input: unknown): Output {
        const file = fileURLToPath(new URL(script, import.meta.url));
        const options = { input: JSON.stringify(input), maxBuffer: Infinity };
        return JSON.parse(String(execFileSync(python, ['-I', file], options))) as Output;
      },
    };
  }
  return undefined;
}
