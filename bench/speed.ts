// What ask plus tell costs: npm run bench:speed [-- tpe long curves stosoo] [--against MODULE]
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { findOptuna } from './optuna.js';
import { mean, median, printTable, seedsFrom } from './summary.js';

const { values, positionals: wanted } = parseArgs({
  allowPositionals: true,
  options: { against: { type: 'string' } },
});

function inFreshProcess<T>(file: string, options: object): T {
  const script = fileURLToPath(new URL(file, import.meta.url));
  const output = execFileSync(process.execPath, [script, JSON.stringify(options)], {
    maxBuffer: Infinity,
  });
  return JSON.parse(String(output)) as T;
}

function time(algorithm: string, budget: number, seed = 1) {
  const { marks, megabytes } = inFreshProcess<{ marks: number[]; megabytes: number }>(
    'speed/pairs.js',
    { algorithm, budget, seed },
  );
  return { marks, total: marks.at(-1)!, memory: `${Math.round(megabytes)} MB` };
}

const seconds = (milliseconds: number) => `${(milliseconds / 1000).toFixed(2)} s`;

function tpe() {
  const optuna = findOptuna();
  const rows = [100, 1000].map((budget) => {
    const runs = seedsFrom(1, budget === 100 ? 5 : 1).map((seed) => ({
      ours: time('guided', budget, seed).total,
      theirs: optuna?.run<number>('speed/tpe.py', { budget, seed }) ?? NaN,
    }));
    const [ours, theirs] = [median(runs.map((r) => r.ours)), median(runs.map((r) => r.theirs))];
    return [
      budget,
      seconds(ours),
      ...(optuna ? [seconds(theirs), (ours / theirs).toFixed(2)] : []),
    ];
  });
  printTable(
    ['Trials', 'guided', ...(optuna ? [`Optuna ${optuna.version} TPE`, 'Ratio'] : [])],
    rows,
  );
  if (!optuna) console.log('Install python3-optuna to compare.\n');
}

function long() {
  const { marks, memory } = time('guided', 10_000);
  // The 500 trials up to each, so that the refits count.
  const [early, late] = [9, 99].map((i) => (marks[i] - marks[i - 5]) / 500);
  printTable(
    ['guided', 'At trial 1,000', 'At trial 10,000', 'Ratio', 'Peak memory'],
    [
      [
        'One pair',
        `${early.toFixed(1)} ms`,
        `${late.toFixed(1)} ms`,
        (late / early).toFixed(2),
        memory,
      ],
    ],
  );
}

function curves() {
  type Timing = Record<'ask' | 'reports' | 'steps', number>;
  const timings = (budget: number, from?: string) =>
    inFreshProcess<Timing[]>('speed/curves.js', { budget, from });
  const meanOf = (trials: Timing[], key: keyof Timing) => mean(trials.map((trial) => trial[key]));
  const spans = (from?: string) => {
    const all = timings(10_000, from);
    return [timings(100, from), all.slice(500, 1000), all.slice(-500)];
  };
  const [ours, theirs] = [spans(), values.against ? spans(values.against) : []];
  printTable(
    ['With curves', 'Report', 'Ask', ...(values.against ? ['The other ask', 'Ratio'] : [])],
    ['100 trials', 'At trial 1,000', 'At trial 10,000'].map((label, i) => {
      const [ask, other] = [meanOf(ours[i], 'ask'), theirs[i] && meanOf(theirs[i], 'ask')];
      const times = [meanOf(ours[i], 'reports') / meanOf(ours[i], 'steps'), ask];
      const compared = other ? [`${other.toFixed(2)} ms`, (ask / other).toFixed(2)] : [];
      return [label, ...times.map((each) => `${each.toFixed(2)} ms`), ...compared];
    }),
  );
}

function stosoo() {
  const runs = [100_000, 1_000_000].map((budget) => ({ budget, ...time('stosoo', budget) }));
  const each = runs.map(({ budget, total }) => (1000 * total) / budget);
  printTable(
    ['stosoo', 'One pair', 'Ratio', 'Peak memory'],
    runs.map(({ budget, memory }, i) => [
      `${budget.toLocaleString('en')} trials`,
      `${each[i].toFixed(1)} µs`,
      (each[i] / each[0]).toFixed(2),
      memory,
    ]),
  );
}

for (const part of [tpe, long, curves, stosoo]) {
  if (wanted.length === 0 || wanted.includes(part.name)) part();
}
