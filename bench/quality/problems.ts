import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { choice, float, ordered, type Params, type Space } from 'stosoo';
import { gaussian, type Random } from '../../src/search/random.js';
import { mean } from '../summary.js';

/** A noisy function to minimize. */
export interface Problem {
  name: string;
  space: Space;
  minimum: number;
  truth(params: Params): number;
  evaluate(params: Params, random: Random): number;
}

export function formula(
  name: string,
  dimensions: number,
  minimum: number,
  noise: number,
  f: (u: number[]) => number,
): Problem {
  const names = Array.from({ length: dimensions }, (_, d) => `u${d + 1}`);
  const truth = (params: Params) => f(names.map((key) => params[key] as number));
  return {
    name,
    space: Object.fromEntries(names.map((key) => [key, float(0, 1)])),
    minimum,
    truth,
    evaluate: (params, random) => truth(params) + noise * gaussian(random),
  };
}

export const twoSine = (noise: number) =>
  formula(
    'two-sine',
    1,
    -0.9755991438,
    noise,
    ([u]) => -(Math.sin(13 * u) * Math.sin(27 * u) + 1) / 2,
  );

export const garland = (noise: number) =>
  formula(
    'garland',
    1,
    -0.9977723912,
    noise,
    ([u]) => -u * (1 - u) * (4 - Math.sqrt(Math.abs(Math.sin(60 * u)))),
  );

function branin([u, v]: number[]): number {
  const [x, y] = [15 * u - 5, 15 * v];
  const valley = y - (5.1 * x * x) / (4 * Math.PI ** 2) + (5 * x) / Math.PI - 6;
  return valley ** 2 + 10 * (1 - 1 / (8 * Math.PI)) * Math.cos(x) + 10;
}

/** Four wells with these sharpnesses, at these places in ten-thousandths. */
function hartmann(sharpness: number[][], places: number[][]) {
  return (u: number[]) =>
    [1, 1.2, 3, 3.2].reduce((sum, depth, i) => {
      const distance = u.reduce(
        (total, x, d) => total + sharpness[i][d] * (x - places[i][d] / 1e4) ** 2,
        0,
      );
      return sum - depth * Math.exp(-distance);
    }, 0);
}

const hartmann3 = hartmann(
  [
    [3, 10, 30],
    [0.1, 10, 35],
    [3, 10, 30],
    [0.1, 10, 35],
  ],
  [
    [3689, 1170, 2673],
    [4699, 4387, 7470],
    [1091, 8732, 5547],
    [381, 5743, 8828],
  ],
);

export const hartmann6 = hartmann(
  [
    [10, 3, 17, 3.5, 1.7, 8],
    [0.05, 10, 17, 0.1, 8, 14],
    [3, 3.5, 1.7, 10, 17, 8],
    [17, 8, 0.05, 10, 0.1, 14],
  ],
  [
    [1312, 1696, 5569, 124, 8283, 5886],
    [2329, 4135, 8307, 3736, 1004, 9991],
    [2348, 1451, 3522, 2883, 3047, 6650],
    [4047, 8828, 8732, 5743, 1091, 381],
  ],
);

export const FORMULAS = [
  twoSine(0.1),
  garland(0.1),
  formula('branin', 2, 0.3978873577, 1, branin),
  formula('hartmann3', 3, -3.86278, 0.1, hartmann3),
  formula('hartmann6', 6, -3.32237, 0.1, hartmann6),
];

/** Repeated training runs for each cell of a full grid, the last parameter varying fastest. */
export interface Table {
  name: string;
  params: { name: string; kind: 'ordinal' | 'categorical'; values: (string | number)[] }[];
  scores: number[][];
}

export function readTables(folder: string): Table[] {
  const files = readdirSync(folder).filter((file) => file.endsWith('.json.gz'));
  if (files.length === 0) throw new Error(`${folder} holds no tables (NAME.json.gz).`);
  return files
    .sort()
    .map((file) => JSON.parse(gunzipSync(readFileSync(join(folder, file))).toString()) as Table);
}

export function cellOf({ params: axes }: Table, params: Params): number {
  return axes.reduce(
    (cell, { name, values }) => cell * values.length + values.indexOf(params[name] as number),
    0,
  );
}

export function tableProblem(table: Table): Problem {
  const { name, params: axes, scores } = table;
  const runsOf = (params: Params) => scores[cellOf(table, params)];
  return {
    name,
    space: Object.fromEntries(
      axes.map(({ name, kind, values }) => [
        name,
        kind === 'ordinal' ? ordered(values) : choice(values),
      ]),
    ),
    minimum: scores.reduce((least, runs) => Math.min(least, mean(runs)), Infinity),
    truth: (params) => mean(runsOf(params)),
    evaluate(params, random) {
      const runs = runsOf(params);
      return runs[Math.floor(random() * runs.length)];
    },
  };
}
