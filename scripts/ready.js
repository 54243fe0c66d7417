// Makes a clone ready to run: installs the dependencies if they are missing or stale, then builds.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const read = (file) => JSON.parse(readFileSync(file, 'utf8'));
const installed = ([path, { version, optional }]) =>
  !path ||
  optional ||
  (existsSync(`${path}/package.json`) && read(`${path}/package.json`).version === version);

if (Object.entries(read('package-lock.json').packages).every(installed)) {
  await import('./build.js');
} else {
  // Installing runs the `prepare` script, which builds.
  execSync('npm ci --include=dev', { stdio: ['ignore', process.stderr, process.stderr] });
}
