// How good the recommended setting is, and how honest its estimate. See docs/benchmarks.md.
// npm run bench -- [TABLES] [--algorithm NAME] [--seeds 20] [--first-seed 1] [--budgets 25,50,100]
//                  [--parallel 8] [--only PATTERN] [--plot FILE] [--narrowed]
import { parseArgs } from 'node:util';
import { budgetChart, writeCharts } from './charts.js';
import { narrowedFormula, narrowedTable } from './quality/narrowed.js';
import { readPeers } from './quality/peers.js';
import { FORMULAS, readTables, tableProblem } from './quality/problems.js';
import { run, type Run, type RunOptions } from './quality/run.js';
import { formatScore, scoreOf } from './quality/score.js';
import { mean, median, printTable, seedsFrom, share } from './summary.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    algorithm: { type: 'string', default: 'guided' },
    seeds: { type: 'string', default: '20' },
    'first-seed': { type: 'string', default: '1' },
    budgets: { type: 'string', default: '25,50,100' },
    parallel: { type: 'string', default: '1' },
    only: { type: 'string', default: '' },
    narrowed: { type: 'boolean', default: false },
    plot: { type: 'string', default: 'regret.svg' },
  },
});
const folder = positionals.at(0);
const budgets = values.budgets.split(',').map(Number);
const seeds = seedsFrom(Number(values['first-seed']), Number(values.seeds));
const parallel = Number(values.parallel);
// A name, or JSON for an algorithm with options.
const algorithm = (
  values.algorithm.startsWith('{') ? JSON.parse(values.algorithm) : values.algorithm
) as NonNullable<RunOptions['algorithm']>;
const name = typeof algorithm === 'string' ? algorithm : algorithm.name;

const peers = folder ? readPeers(folder) : undefined;
const tables = folder ? readTables(folder) : [];
const all = values.narrowed
  ? [
      ...FORMULAS.filter(({ space }) => 'u2' in space).map(narrowedFormula),
      ...tables
        .filter(({ params }) => params.length > 3 && params.some(({ kind }) => kind === 'ordinal'))
        .map(narrowedTable),
    ]
  : [...FORMULAS, ...tables.map(tableProblem)];
const problems = all.filter((problem) => new RegExp(values.only).test(problem.name));

const results = problems.map((problem) => {
  process.stderr.write(`${problem.name}\n`);
  // A narrowed table is so small that 100 random trials would often find its best.
  const chance = { algorithm: 'random', budget: values.narrowed ? 10 : 100 } as const;
  const random = (seed: number) => run(problem, { ...chance, seed }).regret;
  const unit = peers?.problems[problem.name]?.unit ?? median(seedsFrom(1, 101).map(random));
  const runs = budgets.map((budget) =>
    seeds.map((seed) => run(problem, { algorithm, budget, seed, parallel })),
  );
  return { problem, unit, runs };
});

/** For each problem, a measure of its runs at the b-th budget, in the problem's unit. */
const inUnits = (b: number, measure: (run: Run) => number, among = results) =>
  among.map(({ unit, runs }) => runs[b].map((one) => measure(one) / unit));
const regrets = (b: number, among = results) => inUnits(b, ({ regret }) => regret, among);
const row = (label: string, cell: (b: number) => string) => [
  label,
  ...budgets.map((_, b) => cell(b)),
];
const header = (first: string) => [first, ...budgets.map((budget) => `${budget} trials`)];

/** The peers that have a score for every problem and budget of this run. */
const rivals = Object.keys(peers?.scores ?? {}).flatMap((rival) => {
  const scores = budgets.map((budget) =>
    Math.exp(mean(problems.map((p) => Math.log(peers!.problems[p.name]?.[rival][budget])))),
  );
  return scores.some(Number.isNaN) ? [] : { rival, scores };
});

console.log(`\n${problems.length} problems, ${seeds.length} seeds, ${parallel} at a time.\n`);
printTable(header('Score, lower is better'), [
  row(name, (b) => formatScore(regrets(b))),
  ...rivals.map(({ rival, scores }) =>
    row(
      `${rival} (ratio)`,
      (b) => `${scores[b].toFixed(3)} (${(scoreOf(regrets(b)).value / scores[b]).toFixed(2)})`,
    ),
  ),
]);

const last = budgets.at(-1)!;
printTable(
  [...header('Problem'), ...rivals.map(({ rival }) => `${rival}, ${last}`), 'Interval holds'],
  results.map((result) => [
    ...row(result.problem.name, (b) => formatScore(regrets(b, [result]))),
    ...rivals.map(({ rival }) => peers!.problems[result.problem.name][rival][last].toFixed(3)),
    share(result.runs.flat().map(({ covered }) => covered)),
  ]),
);

const allRuns = (b: number, among = results) => among.flatMap(({ runs }) => runs[b]);
const noisy = results.filter(({ runs }) =>
  runs.flat().some(({ rawOptimism }) => rawOptimism !== 0),
);
const optimism = (b: number, key: 'optimism' | 'rawOptimism') =>
  mean(inUnits(b, (one) => one[key]).flat());
printTable(header('The answer'), [
  row('90% interval holds the true value', (b) => share(allRuns(b).map(({ covered }) => covered))),
  row('The same on the noisy problems', (b) =>
    share(allRuns(b, noisy).map(({ covered }) => covered)),
  ),
  row('Optimism of the estimate', (b) => optimism(b, 'optimism').toFixed(2)),
  row('Optimism of the best raw score', (b) => optimism(b, 'rawOptimism').toFixed(2)),
  row('Replicates in a run', (b) =>
    mean(allRuns(b).map(({ replicates }) => replicates)).toFixed(1),
  ),
  row('The answer had two runs, on the noisy problems', (b) =>
    share(allRuns(b, noisy).map(({ confirmed }) => confirmed)),
  ),
  row('Settings shared by accident', (b) =>
    String(allRuns(b).filter(({ accidents }) => accidents).length),
  ),
]);

writeCharts(values.plot, [
  budgetChart(
    `Regret on ${problems.length} problems`,
    'Score, lower is better',
    budgets.flatMap((budget, b) => [
      { series: name, budget, ...scoreOf(regrets(b)) },
      ...rivals.map(({ rival, scores }) => ({ series: rival, budget, value: scores[b] })),
    ]),
    560,
  ),
]);
