import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import type { Params, Space } from 'stosoo';
import { gaussian, type Random } from '../../src/search/random.js';
import { cellOf, tableProblem, type Table } from '../quality/problems.js';
import { loadModel } from './onnx.js';

export const FAMILIES = ['steady', 'crossing', 'timed', 'exact'] as const;
export type Family = (typeof FAMILIES)[number];

interface Facts {
  minimum: number;
  /** The regret that counts as 1. */
  unit: number;
  /** The error that counts when there is no recommendation. */
  typical: number;
  /** The mean time of a run. */
  seconds?: number;
}

export interface Training {
  /** The error at each step from 1, in the families that have curves. */
  curve?: number[];
  score: number;
  seconds?: number;
}

/** An error to minimize, whose trials cost steps or seconds. */
export interface CostProblem extends Facts {
  name: string;
  space: Space;
  /** The length of a curve. */
  steps?: number;
  truth(params: Params): Promise<number>;
  train(params: Params, random: Random): Promise<Training>;
}

type Costs = Record<
  Family,
  { problems: Record<string, Facts>; scores: Record<string, Record<string, number>> }
>;

const readJson = (...path: string[]): unknown => JSON.parse(readFileSync(join(...path), 'utf8'));

/** A family's problems, and other tuners' scores on them by budget. */
export async function readFamily(folder: string, family: Family) {
  const { problems, scores } = (readJson(folder, 'costs.json') as Costs)[family];
  const read = ([name, facts]: [string, Facts]) =>
    family === 'crossing' ? recorded(folder, name, facts) : modelled(folder, name, facts, family);
  return { problems: await Promise.all(Object.entries(problems).map(read)), peers: scores };
}

async function recorded(folder: string, name: string, facts: Facts): Promise<CostProblem> {
  const text = gunzipSync(readFileSync(join(folder, 'curves', `${name}.json.gz`))).toString();
  const { params: axes, curves } = JSON.parse(text) as Table & { curves: number[][][] };
  const table = { name, params: axes, scores: curves.map((runs) => runs.map((c) => c.at(-1)!)) };
  const { space, truth } = tableProblem(table);
  return {
    name,
    ...facts,
    space,
    steps: curves[0][0].length,
    truth: async (params) => truth(params),
    async train(params, random) {
      const runs = curves[cellOf(table, params)];
      const curve = runs[Math.floor(random() * runs.length)];
      return { curve, score: curve.at(-1)! };
    },
  };
}

interface ModelFacts {
  space: Space;
  x_cat: string[];
  x_cont: string[];
  output: string[];
  codes: Record<string, Record<string, number>>;
}

const EPOCHS = 52;
/** The standard deviation of a run's offset, and of each epoch's noise, in the problem's unit. */
const NOISE = 0.3;
const OUTPUTS = {
  lcbench: { accuracy: 'val_accuracy', whole: 100, seconds: 'time' },
  xgboost: { accuracy: 'acc', whole: 1, seconds: 'timetrain' },
};

async function modelled(
  folder: string,
  name: string,
  facts: Facts,
  family: Family,
): Promise<CostProblem> {
  const [kind, task] = name.split('-') as [keyof typeof OUTPUTS, string];
  const models = readJson(folder, 'surrogates', 'models.json') as Record<string, ModelFacts>;
  const { space, x_cat, x_cont, output, codes } = models[kind];
  const predict = await loadModel(join(folder, 'surrogates', `${kind}.onnx`));
  const { accuracy, whole, seconds } = OUTPUTS[kind];

  async function after(epochs: number[], params: Params): Promise<Training[]> {
    const rows = epochs.map((epoch): Params => ({
      ...params,
      task,
      epoch,
      trainsize: 1,
      repl: 10,
    }));
    const values = await predict(
      rows.map((row) => x_cat.map((key) => codes[key][row[key] as string])),
      rows.map((row) => x_cont.map((key) => (row[key] ?? 0) as number)),
    );
    const at = (row: number, key: string) => values[row * output.length + output.indexOf(key)];
    return rows.map((_, i) => ({ score: 1 - at(i, accuracy) / whole, seconds: at(i, seconds) }));
  }

  const exactly = async (params: Params) => (await after([EPOCHS], params))[0];
  const problem = { name, ...facts, space, truth: async (p: Params) => (await exactly(p)).score };
  if (family !== 'steady') return { ...problem, train: exactly };
  const epochs = Array.from({ length: EPOCHS }, (_, i) => i + 1);
  return {
    ...problem,
    steps: EPOCHS,
    async train(params, random) {
      const noise = () => NOISE * facts.unit * gaussian(random);
      const offset = noise();
      const curve = (await after(epochs, params)).map(({ score }) => score + offset + noise());
      return { curve, score: curve.at(-1)! };
    },
  };
}
