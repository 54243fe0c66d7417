// Draws the picture of the partition for the docs: npx jiti bench/partition.ts
import * as Plot from '@observablehq/plot';
import { leavesOf } from '../src/report/analysis/cells.js';
import type { PlainSearch } from '../src/search/plain.js';
import { Partition } from '../src/search/partition.js';
import { randomFor } from '../src/search/random.js';
import { COLOURS, writeCharts } from './charts.js';
import { FORMULAS } from './quality/problems.js';
import { play } from './quality/run.js';

const BUDGET = 60;
const branin = FORMULAS.find(({ name }) => name === 'branin')!;

function panel(algorithm: 'stosoo' | 'guided', title: string) {
  const { search } = play(branin, { algorithm, budget: BUDGET, seed: 1 }, randomFor(1));
  const { cube, settings } = (search as PlainSearch).history;
  const cells = leavesOf(new Partition(cube), settings)
    .filter(({ until }) => until === Infinity)
    .map(({ cell: { low, high } }) => ({ x1: low[0], x2: high[0], y1: low[1], y2: high[1] }));
  const { params } = search.best()!;
  const regret = (branin.truth(params) - branin.minimum).toFixed(2);
  return {
    width: 380,
    height: 400,
    margin: 16,
    marginTop: 36,
    x: { axis: null, domain: [0, 1] },
    y: { axis: null, domain: [0, 1] },
    color: { range: ['#9ecae9', '#fff'] },
    marks: [
      Plot.contour({
        ...{ x1: 0, x2: 1, y1: 0, y2: 1, width: 60, height: 60 },
        thresholds: 7,
        fill: (u1: number, u2: number) => Math.log1p(branin.truth({ u1, u2 })),
      }),
      Plot.rect(cells, {
        x1: 'x1',
        x2: 'x2',
        y1: 'y1',
        y2: 'y2',
        stroke: '#555',
        strokeWidth: 0.5,
      }),
      Plot.dot(
        settings.map(({ point }) => point),
        { fill: '#222', r: 2.2 },
      ),
      Plot.dot([params], { x: 'u1', y: 'u2', stroke: COLOURS[1], strokeWidth: 2, r: 8 }),
      Plot.text([`${title}: regret ${regret}`], {
        frameAnchor: 'top',
        dy: -24,
        fontWeight: 600,
        fontSize: 13,
      }),
    ],
  } satisfies Plot.PlotOptions;
}

writeCharts('docs/images/partition.svg', [
  panel('stosoo', 'StoSOO'),
  panel('guided', 'Guided StoSOO'),
]);
