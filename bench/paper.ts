// Redoes the experiments of Valko, Carpentier and Munos (2013), and draws them for the docs.
import { parseArgs } from 'node:util';
import type { SearchOptions } from 'stosoo';
import { randomFor } from '../src/search/random.js';
import { budgetChart, writeCharts, type Measured } from './charts.js';
import { garland, twoSine, type Problem } from './quality/problems.js';
import { play } from './quality/run.js';
import { mean, printTable, seedsFrom, standardError } from './summary.js';

const { values } = parseArgs({ options: { seeds: { type: 'string', default: '100' } } });
const BUDGETS = [50, 100, 200, 500, 1000];

/** Mean regret of the R package OOR 0.1.4 at 200 and 1,000 evaluations, over 100 seeds. */
const REFERENCE: Record<string, Record<number, number>> = {
  'two-sine 0.01': { 200: 0.0026, 1000: 0.0021 },
  'two-sine 0.1': { 200: 0.032, 1000: 0.022 },
  'garland 0.01': { 200: 0.04, 1000: 0.013 },
  'garland 0.1': { 200: 0.105, 1000: 0.052 },
};

const scoreRange = [-1, 1] as const;
const stosoo = { name: 'stosoo', scoreRange } as const;
const doo = (scale: number, exponent: number) =>
  ({ name: 'stochastic-doo', semiMetric: { scale, exponent }, scoreRange }) as const;

function measure(
  series: string,
  problem: Problem,
  algorithm: SearchOptions['algorithm'],
): Measured[] {
  return BUDGETS.map((budget) => {
    const regrets = seedsFrom(1, Number(values.seeds)).map((seed) => {
      const random = randomFor(seed, 'noise', budget);
      const { search } = play(problem, { algorithm, budget, seed }, random);
      return problem.truth(search.best()!.params) - problem.minimum;
    });
    return { series, budget, value: mean(regrets), error: standardError(regrets) };
  });
}

const byNoise = (problem: typeof twoSine, noises: number[]) =>
  noises.flatMap((noise) => measure(`noise ${noise}`, problem(noise), stosoo));

const experiments = {
  'two-sine': byNoise(twoSine, [0.01, 0.1, 1]),
  garland: byNoise(garland, [0.01, 0.1]),
};
const rivals = [
  ...measure('StoSOO', twoSine(0.1), stosoo),
  ...measure('DOO, 12 d', twoSine(0.1), doo(12, 1)),
  ...measure('DOO, 144 d²', twoSine(0.1), doo(144, 2)),
];

const regret = ({ value, error = 0 }: Measured) => `${value.toFixed(4)} ± ${error.toFixed(4)}`;
printTable(
  ['Function', 'Noise sd', 'Trials', 'Mean regret', 'OOR', 'Ratio'],
  Object.entries(experiments).flatMap(([name, rows]) =>
    rows.flatMap((row) => {
      const noise = row.series.split(' ')[1];
      const reference = REFERENCE[`${name} ${noise}`]?.[row.budget];
      return reference
        ? [[name, noise, row.budget, regret(row), reference, (row.value / reference).toFixed(2)]]
        : [];
    }),
  ),
);
printTable(
  ['Two-sine, noise sd 0.1', ...BUDGETS.map(String)],
  [...new Set(rivals.map(({ series }) => series))].map((name) => [
    name,
    ...rivals.filter(({ series }) => series === name).map(regret),
  ]),
);
writeCharts('docs/images/paper.svg', [
  budgetChart('StoSOO on two-sine', 'Regret', experiments['two-sine'], 380),
  budgetChart('StoSOO on garland', 'Regret', experiments.garland, 380),
  budgetChart('Two-sine, noise 0.1', 'Regret', rivals, 380),
]);
