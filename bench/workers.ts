// What a second worker buys tuneModel: npm run bench:workers [-- --seconds 5 --trials 12 --rounds 3]
import { execFile } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { parseArgs, promisify } from 'node:util';
import { median, printTable } from './summary.js';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const TARGET = 1.7;
/** An epoch is timed before the code is fully warm, so trials are given this much to spare. */
const MARGIN = 1.25;

const { values } = parseArgs({
  options: {
    seconds: { type: 'string', default: '5' },
    trials: { type: 'string', default: '12' },
    rounds: { type: 'string', default: '3' },
  },
});
const [seconds, trials, rounds] = [values.seconds, values.trials, values.rounds].map(Number);

/** Tunes the digits network in a new process. The time is all of that process's, its start included. */
async function run(options: { budget: number; epochs: number; workers?: number }) {
  const script = `import { float } from 'stosoo';
    import { tuneModel } from 'stosoo/tfjs';
    import { train } from './examples/digits/data.js';
    import { build } from './examples/digits/network.js';
    const space = { learningRate: float(1e-4, 0.03, { log: true }), l2: float(1e-7, 0.01, { log: true }) };
    const options = ${JSON.stringify(options)};
    const { trials } = await tuneModel({ space, build, ...train, seed: 1, earlyStopping: false, ...options });
    console.log(JSON.stringify(trials.map(({ seconds }) => seconds)));`;
  const start = performance.now();
  const args = ['--input-type=module', '-e', script];
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: ROOT });
  return { total: (performance.now() - start) / 1000, each: JSON.parse(stdout) as number[] };
}

const PROBE_EPOCHS = 10;
const probe = await run({ budget: 2, epochs: PROBE_EPOCHS });
const epochs = Math.ceil((MARGIN * seconds * PROBE_EPOCHS) / probe.each[1]);
console.log(`${trials} trials of ${epochs} epochs, on ${availableParallelism()} cores\n`);

const ways = [undefined, 1, 2].map((workers) => ({
  workers,
  totals: [] as number[],
  each: [] as number[],
}));
for (let round = 0; round < rounds; round++) {
  // The order turns, so that a machine that slows down favours none.
  for (const way of round % 2 === 0 ? ways : ways.toReversed()) {
    const { total, each } = await run({ budget: trials, epochs, workers: way.workers });
    way.totals.push(total);
    way.each.push(...each);
  }
}

const [, one, two] = ways.map(({ totals }) => median(totals));
printTable(
  ['Workers', 'Whole run, s', 'A trial, s', 'Speed against one worker'],
  ways.map(({ workers, totals, each }) => [
    workers ?? 'none',
    median(totals).toFixed(1),
    median(each).toFixed(1),
    (one / median(totals)).toFixed(2),
  ]),
);
console.log(
  `Two workers are ${(one / two).toFixed(2)} times as fast as one. The target is ${TARGET}.`,
);
