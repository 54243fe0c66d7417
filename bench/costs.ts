// How good the answer is for what the training cost. See docs/benchmarks.md.
// npm run bench:costs -- FOLDER [--only PATTERN] [--seeds N] [--first-seed 1]
import { parseArgs } from 'node:util';
import { readFamily, type CostProblem, type Family } from './costs/problems.js';
import { run, type Run, type RunOptions } from './costs/run.js';
import { formatScore, scoreOf } from './quality/score.js';
import { mean, printTable, seedsFrom, share } from './summary.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: 'string', default: '' },
    seeds: { type: 'string' },
    'first-seed': { type: 'string', default: '1' },
  },
});
const [folder] = positionals;
if (!folder) throw new Error('Name the folder that holds costs.json, curves/ and surrogates/.');

const MOST_TIMED_TRIALS = 300;
/** The budget at which stopping is compared with running every trial to its end. */
const TRIALS = 30;

interface Plan {
  sizes: number[];
  seeds: number;
  budget(problem: CostProblem, size: number): RunOptions['budget'];
}

const inSteps: Plan['budget'] = ({ steps }, runs) => ({ steps: runs * steps! });
const PLANS: Record<Family, Plan> = {
  steady: { sizes: [5, 10, 20], seeds: 30, budget: inSteps },
  crossing: { sizes: [5, 10, 20], seeds: 100, budget: inSteps },
  timed: {
    sizes: [10, 30],
    seeds: 20,
    budget: ({ seconds }, runs) => ({ seconds: runs * seconds!, trials: MOST_TIMED_TRIALS }),
  },
  exact: { sizes: [25, 50, 100], seeds: 10, budget: (_, trials) => trials },
};

const regrets = (runs: Run[][]) => runs.map((each) => each.map(({ regret }) => regret));
const holds = (runs: Run[]) => share(runs.map(({ covered }) => covered));
const meanOf = (runs: Run[][], key: 'trials' | 'complete' | 'steps') =>
  mean(runs.flat().map((one) => one[key]));

for (const [family, plan] of Object.entries(PLANS) as [Family, Plan][]) {
  if (!new RegExp(values.only).test(family)) continue;
  const { problems, peers } = await readFamily(folder, family);
  const seeds = seedsFrom(Number(values['first-seed']), Number(values.seeds ?? plan.seeds));
  /** For each problem, a run for each seed. */
  const runAll = async (optionsOf: (problem: CostProblem) => Omit<RunOptions, 'seed'>) => {
    const all = problems.map((): Run[] => []);
    for (const [p, problem] of problems.entries())
      for (const seed of seeds) all[p].push(await run(problem, { ...optionsOf(problem), seed }));
    return all;
  };

  const bySize: Run[][][] = [];
  for (const size of plan.sizes)
    bySize.push(await runAll((problem) => ({ budget: plan.budget(problem, size) })));
  const row = (label: string, cell: (runs: Run[][]) => string) => [label, ...bySize.map(cell)];
  printTable(
    [`${family}, ${seeds.length} seeds`, ...plan.sizes.map(String)],
    [
      row('stosoo', (runs) => formatScore(regrets(runs))),
      ...Object.entries(peers).map(([name, scores]) => [
        name,
        ...plan.sizes.map((size) => scores[size].toFixed(2)),
      ]),
      row('Trials', (runs) => meanOf(runs, 'trials').toFixed(0)),
      row('Complete ones', (runs) => meanOf(runs, 'complete').toFixed(0)),
      row('The answer had two runs', (runs) => share(runs.flat().map((one) => one.confirmed))),
      row('The interval holds', (runs) => holds(runs.flat())),
    ],
  );
  printTable(
    ['Problem', ...plan.sizes.map(String), 'Interval holds'],
    problems.map(({ name }, p) => [
      ...row(name, (runs) => formatScore(regrets([runs[p]]))),
      holds(bySize.flatMap((runs) => runs[p])),
    ]),
  );
  if (!problems[0].steps) continue;

  const on = await runAll(() => ({ budget: TRIALS }));
  const off = await runAll(() => ({ budget: TRIALS, earlyStopping: false }));
  const ratio = (measure: (runs: Run[][]) => number) => (measure(on) / measure(off)).toFixed(2);
  printTable(
    [`${family}, ${TRIALS} trials`, 'Stopping', 'None', 'Ratio'],
    [
      [
        'Score',
        ...[on, off].map((runs) => formatScore(regrets(runs))),
        ratio((runs) => scoreOf(regrets(runs)).value),
      ],
      [
        'Steps',
        ...[on, off].map((runs) => meanOf(runs, 'steps').toFixed(0)),
        ratio((runs) => meanOf(runs, 'steps')),
      ],
      ['The interval holds', holds(on.flat()), holds(off.flat()), ''],
    ],
  );
}
