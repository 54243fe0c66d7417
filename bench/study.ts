// What storing and sharing a study costs: npm run bench:study [-- sqlite open postgres]
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { startPostgres } from '../test/study/postgres-server.js';
import { median } from './summary.js';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'stosoo-bench-'));

/** Node's arguments for code that has the library and a noisy problem of five parameters. */
const script = (body: string) => [
  '--input-type=module',
  '-e',
  `import { float, openStudy, tune } from 'stosoo';
   const space = Object.fromEntries([...'abcde'].map((name) => [name, float(0, 1)]));
   const problem = { space, direction: 'minimize', seed: 1 };
   const score = ({ params, seed }) =>
     Object.values(params).reduce((sum, x) => sum + (x - 0.3) ** 2, (seed % 1000) / 1e4);
   ${body}`,
];

async function output(program: string, args: string[]): Promise<string> {
  return (await promisify(execFile)(program, args, { cwd: ROOT })).stdout;
}

const measure = async (body: string) => Number(await output(process.execPath, script(body)));

const PAIRS = 300;

const OPTUNA = `
import sys, time, optuna
optuna.logging.disable_default_handler()
study = optuna.create_study(storage="sqlite:///" + sys.argv[1], sampler=optuna.samplers.RandomSampler(1))
space = {name: optuna.distributions.FloatDistribution(0, 1) for name in "abcde"}
start = time.perf_counter()
for _ in range(${PAIRS}):
    trial = study.ask(space)
    study.tell(trial, sum((x - 0.3) ** 2 for x in trial.params.values()))
print((time.perf_counter() - start) * 1000 / ${PAIRS}, optuna.__version__)`;

async function sqlite() {
  const ours = await measure(`
    const storage = ${JSON.stringify(join(folder, 'pairs.db'))};
    const study = await openStudy({ ...problem, storage, algorithm: 'random', budget: ${PAIRS} });
    const start = performance.now();
    for (let trial; (trial = await study.ask()); ) await study.tell(trial, score(trial));
    console.log((performance.now() - start) / ${PAIRS});`);
  console.log(`Ask plus tell on SQLite, random search, ${PAIRS} trials: ${ours.toFixed(2)} ms`);
  const peer = await output('/usr/bin/python3', ['-c', OPTUNA, join(folder, 'optuna.db')]).catch(
    () => undefined,
  );
  if (!peer) return console.log('  Install python3-optuna to compare.');
  const [theirs, version] = peer.trim().split(' ');
  console.log(
    `  Optuna ${version}: ${(+theirs).toFixed(2)} ms, ${(+theirs / ours).toFixed(1)} times as long`,
  );
}

async function open() {
  for (const algorithm of ['guided', 'stosoo']) {
    const storage = join(folder, `${algorithm}.db`);
    const options = `{ ...problem, ...${JSON.stringify({ storage, algorithm, budget: 10_100 })} }`;
    await measure(`
      const study = await openStudy(${options});
      for (let i = 0; i < 10_000; i++) {
        const trial = await study.ask();
        await study.tell(trial, score(trial));
      }
      await study.close();`);
    const times = [];
    for (let i = 0; i < 3; i++) {
      times.push(
        await measure(`
          const study = await openStudy(${options});
          const trial = await study.ask();
          console.log(performance.now());
          await study.tell(trial, score(trial));`),
      );
    }
    const size = `${(statSync(storage).size / 1e6).toFixed(1)} MB`;
    console.log(
      `Start Node, open 10,000 ${algorithm} trials (${size}) and ask: ${median(times).toFixed(0)} ms`,
    );
  }
}

const [WORKERS, BUDGET, STEPS] = [32, 320, 20];

interface Load {
  /** Of a trial that runs to its end. */
  trialMs: number;
  reports?: boolean;
  earlyStopping?: boolean;
}

/** Each worker is a process with its own connection and its own model, as on 32 machines. */
async function share(storage: string, { trialMs, reports = false, earlyStopping = false }: Load) {
  const steps = reports ? STEPS : 1;
  const body = `
    import { setTimeout as sleep } from 'node:timers/promises';
    console.error('loaded');
    await process.stdin.toArray();
    let busy = 0;
    async function objective(_, trial) {
      for (let step = 1; step <= ${steps}; step++) {
        await sleep(${trialMs / steps});
        busy += ${trialMs / steps};
        const soFar = score(trial) + 1 / step - 1 / ${steps};
        if (${reports} && (await trial.report(step, soFar, { lastStep: ${steps} }))) return undefined;
      }
      return score(trial);
    }
    const start = performance.now();
    await tune({ ...problem, ...${JSON.stringify({ storage, earlyStopping, budget: BUDGET })}, objective });
    console.log(JSON.stringify({ busy, spent: performance.now() - start }));`;
  const all = Array.from({ length: WORKERS }, () =>
    spawn(process.execPath, script(body), { cwd: ROOT }),
  );
  await Promise.all(all.map(({ stderr }) => once(stderr, 'data')));
  for (const { stderr } of all) stderr.on('data', (chunk: Buffer) => process.stderr.write(chunk));
  return Promise.all(
    all.map(
      ({ stdin, stdout }) => (
        stdin.end(),
        json(stdout) as Promise<Record<'busy' | 'spent', number>>
      ),
    ),
  );
}

const LOADS: Record<string, Load> = {
  'of 5 s each': { trialMs: 5000 },
  [`that report ${STEPS} steps as well`]: { trialMs: 5000, reports: true },
  'that are stopped early too': { trialMs: 5000, reports: true, earlyStopping: true },
};

/** Times run from each process's call of `tune` to its return. Waiting for a report is not being busy. */
async function postgres() {
  const server = await startPostgres();
  try {
    console.log(`${WORKERS} processes on PostgreSQL, ${BUDGET} guided trials:`);
    for (const [label, load] of Object.entries(LOADS)) {
      const workers = await share(await server.database(), load);
      const total = (key: 'busy' | 'spent') => workers.reduce((sum, each) => sum + each[key], 0);
      const [busy, mean] = [total('busy') / total('spent'), total('busy') / BUDGET / 1000];
      console.log(
        `  ${label}: busy ${(100 * busy).toFixed(1)}% of the time, ${mean.toFixed(1)} s a trial`,
      );
    }
    const idle = await share(await server.database(), { trialMs: 0 });
    const longest = Math.max(...idle.map(({ spent }) => spent));
    console.log(`  that take no time: ${((1000 * BUDGET) / longest).toFixed(0)} trials a second`);
  } finally {
    await server.remove();
  }
}

const PARTS: Record<string, () => Promise<void>> = { sqlite, open, postgres };

try {
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS)) {
    if (!PARTS[name])
      throw new Error(`No part '${name}'. Choose from: ${Object.keys(PARTS).join(', ')}.`);
    await PARTS[name]();
  }
} finally {
  rmSync(folder, { recursive: true });
}
