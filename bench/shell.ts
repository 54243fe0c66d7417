// What one `ask` from the shell costs, beside Optuna's: npm run bench:shell
import { execFileSync, spawnSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { float, tune } from 'stosoo';

const MAIN = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
/** Debian's Python, which is the one that sees python3-optuna. */
const PYTHON = '/usr/bin/python3';
const NAMES = [...'abcde'];
const TRIALS = 100;
const ROUNDS = 11;

const FILL_OPTUNA = `
import random, sys, optuna
optuna.logging.disable_default_handler()
def score(trial):
    return sum((trial.suggest_float(name, 0, 1) - 0.3) ** 2 for name in "${NAMES.join('')}") + random.random() / 10
optuna.create_study(storage="sqlite:///" + sys.argv[1], study_name="bench").optimize(score, ${TRIALS})
print(optuna.__version__)`;

const folder = mkdtempSync(join(tmpdir(), 'stosoo-bench-'));
const copy = join(folder, 'copy.db');

interface Contender {
  label: string;
  /** A study of `TRIALS` trials, which each round asks a fresh copy of. */
  file: string;
  call: string[];
  times: number[];
}

async function stosoo(): Promise<Contender> {
  const file = join(folder, 'stosoo.db');
  const controller = new AbortController();
  const { trials } = await tune({
    space: Object.fromEntries(NAMES.map((name) => [name, float(0, 1)])),
    direction: 'minimize',
    // With trials to spare, so that the ask is a search step and not a finalist's repeat.
    budget: 2 * TRIALS,
    seed: 1,
    storage: file,
    signal: controller.signal,
    onTrial: ({ status }) => status.complete === TRIALS && controller.abort(),
    objective: (params, { seed }) =>
      NAMES.reduce((sum, name) => sum + (Number(params[name]) - 0.3) ** 2, (seed % 1000) / 1e4),
  });
  if (trials.length !== TRIALS) throw new Error(`The study has ${trials.length} trials.`);
  const call = [process.execPath, MAIN, 'ask', '--storage', copy];
  return { label: 'stosoo ask (guided)', file, call, times: [] };
}

function optuna(): Contender | undefined {
  const file = join(folder, 'optuna.db');
  const filled = spawnSync(PYTHON, ['-c', FILL_OPTUNA, file], { encoding: 'utf8' });
  if (filled.status !== 0) return undefined;
  const range = { name: 'FloatDistribution', attributes: { low: 0, high: 1 } };
  const space = JSON.stringify(Object.fromEntries(NAMES.map((name) => [name, range])));
  const study = ['--storage', `sqlite:///${copy}`, '--study-name', 'bench'];
  const call = ['/usr/bin/optuna', 'ask', ...study, '--search-space', space];
  return { label: `optuna ask (${filled.stdout.trim()}, TPE)`, file, call, times: [] };
}

function timeOneAsk({ file, call: [program, ...args], times }: Contender): void {
  for (const suffix of ['-wal', '-shm']) rmSync(copy + suffix, { force: true });
  copyFileSync(file, copy);
  const start = performance.now();
  const printed = execFileSync(program, args, { encoding: 'utf8', stdio: 'pipe' });
  times.push(performance.now() - start);
  const { id, number } = JSON.parse(printed) as { id?: number; number: number };
  // Optuna counts from 0.
  if ((id ?? number + 1) !== TRIALS + 1) throw new Error(`Not the next trial: ${printed}`);
}

const medianOf = ({ times }: Contender) => times.toSorted((a, b) => a - b)[times.length >> 1];

try {
  const [ours, theirs] = [await stosoo(), optuna()];
  const contenders = theirs ? [ours, theirs] : [ours];
  // In turns, so that a busy moment of the machine costs both alike.
  for (let round = 0; round < ROUNDS; round++) contenders.forEach(timeOneAsk);
  console.log(
    `One ask on SQLite: ${TRIALS} trials, ${NAMES.length} parameters, median of ${ROUNDS}`,
  );
  for (const each of contenders) console.log(`  ${each.label}: ${medianOf(each).toFixed(0)} ms`);
  console.log(
    theirs
      ? `  Ratio: ${(medianOf(ours) / medianOf(theirs)).toFixed(2)}`
      : '  Install python3-optuna to compare.',
  );
} finally {
  rmSync(folder, { recursive: true, force: true });
}
