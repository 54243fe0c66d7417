// Loss against size, as two objectives and as a limit, beside Optuna. See docs/benchmarks.md.
// npm run bench:tradeoffs -- TABLES [--seeds 20] [--first-seed 1] [--budget 100]
import { parseArgs } from 'node:util';
import { findOptuna } from './optuna.js';
import { readTables } from './quality/problems.js';
import { formatScore, scoreOf } from './quality/score.js';
import { median, printTable, seedsFrom } from './summary.js';
import { Networks } from './tradeoffs/networks.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seeds: { type: 'string', default: '20' },
    'first-seed': { type: 'string', default: '1' },
    budget: { type: 'string', default: '100' },
  },
});
if (positionals.length !== 1)
  throw new Error('Name the folder that holds the mlp-* and fcnet-* tables.');
const seeds = seedsFrom(Number(values['first-seed']), Number(values.seeds));
const budget = Number(values.budget);
const problems = readTables(positionals[0])
  .filter(({ name }) => /^(mlp|fcnet)-/.test(name))
  .map((table) => new Networks(table));

const optuna = findOptuna();
const samplers = optuna ? { TPE: 'TPESampler', 'NSGA-II': 'NSGAIISampler' } : {};
const tuners = ['guided', 'random', ...Object.keys(samplers)];

/** For each tuner, problem and seed, the cells that were recommended. */
function recommendations(limited: boolean): number[][][][] {
  const ours = (['guided', 'random'] as const).map((algorithm) =>
    problems.map((problem) =>
      seeds.map((seed) => problem.recommend(algorithm, limited, budget, seed)),
    ),
  );
  const theirs = Object.values(samplers).map((sampler) =>
    problems.map(({ table, sizes, limit }) => {
      const job = { ...table, sizes, sampler, budget, seeds, ...(limited && { limit }) };
      return optuna!.run<number[][]>('tradeoffs/peer.py', job);
    }),
  );
  return [...ours, ...theirs];
}

function show(
  title: string,
  picks: number[][][][],
  judge: (problem: Networks, cells: number[]) => number,
) {
  const losses = picks.map((byProblem) =>
    byProblem.map((runs, p) => runs.map((cells) => judge(problems[p], cells))),
  );
  const units = losses[1].map(median);
  const scaled = losses.map((byProblem) =>
    byProblem.map((runs, p) => runs.map((loss) => loss / units[p])),
  );
  const row = (label: string, regrets: number[][][]) => {
    const [ours, , ...peers] = regrets.map((each) => scoreOf(each).value);
    return [
      label,
      ...regrets.map(formatScore),
      ...(optuna ? [(ours / Math.min(...peers)).toFixed(2)] : []),
    ];
  };
  printTable(
    [title, ...tuners, ...(optuna ? ['Ratio'] : [])],
    [
      ...problems.map(({ table }, p) =>
        row(
          table.name,
          scaled.map((each) => [each[p]]),
        ),
      ),
      row('All', scaled),
    ],
  );
}

const peer = optuna ? `Optuna ${optuna.version}` : 'install python3-optuna to compare';
console.log(`${budget} trials, ${seeds.length} seeds; ${peer}.\n`);
const fronts = recommendations(false);
show('Hypervolume gap, log size', fronts, (problem, cells) => problem.gap(cells, true));
show('Hypervolume gap, plain size', fronts, (problem, cells) => problem.gap(cells, false));
show('Constrained regret', recommendations(true), (problem, cells) =>
  problem.constrainedRegret(cells),
);
