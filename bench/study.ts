// What storing and sharing a study costs: npm run bench:study [-- sqlite open postgres workers]
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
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

const [WORKERS, BUDGET] = [32, 320];

/** Each worker is a process with its own connection and its own model, as on 32 machines. */
async function share(storage: string, trialMs: number) {
  const body = `
    import { setTimeout as sleep } from 'node:timers/promises';
    console.error('loaded');
    await process.stdin.toArray();
    const objective = (_, trial) => sleep(${trialMs}, score(trial));
    const start = performance.now();
    await tune({ ...problem, ...${JSON.stringify({ storage, budget: BUDGET })}, objective });
    console.log(performance.now() - start);`;
  const all = Array.from({ length: WORKERS }, () =>
    spawn(process.execPath, script(body), { cwd: ROOT }),
  );
  await Promise.all(all.map(({ stderr }) => once(stderr, 'data')));
  for (const { stderr } of all) stderr.on('data', (chunk: Buffer) => process.stderr.write(chunk));
  return Promise.all(
    all.map(async ({ stdin, stdout }) => (stdin.end(), parseFloat(await text(stdout)))),
  );
}

/** Times run from each process's call of `tune` to its return. */
async function postgres() {
  const server = await startPostgres();
  try {
    console.log(`${WORKERS} processes on PostgreSQL, ${BUDGET} guided trials:`);
    const spent = (await share(await server.database(), 5000)).reduce((sum, ms) => sum + ms);
    console.log(`  of 5 s each: busy ${((100 * BUDGET * 5000) / spent).toFixed(1)}% of the time`);
    const longest = Math.max(...(await share(await server.database(), 0)));
    console.log(`  that take no time: ${((1000 * BUDGET) / longest).toFixed(0)} trials a second`);
  } finally {
    await server.remove();
  }
}

/** The whole command is timed: loading tfjs, starting workers, and training the untuned network. */
async function workers() {
  const seconds = [];
  for (const count of ['1', '2']) {
    const start = performance.now();
    await output(process.execPath, ['examples/digits/tune.js', '--workers', count]);
    seconds.push((performance.now() - start) / 1000);
  }
  const [one, two] = seconds;
  console.log(
    `The digits example: ${one.toFixed(1)} s with one worker, ${two.toFixed(1)} s with two, ` +
      `${(one / two).toFixed(2)} times as fast`,
  );
}

const PARTS: Record<string, () => Promise<void>> = { sqlite, open, postgres, workers };

try {
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS)) {
    if (!PARTS[name])
      throw new Error(`No part '${name}'. Choose from: ${Object.keys(PARTS).join(', ')}.`);
    await PARTS[name]();
  }
} finally {
  rmSync(folder, { recursive: true });
}
