// Does early stopping save epochs without costing quality? Tunes real networks with and without it.
//
//   npm run bench:stopping -- [--seeds 10] [--first-seed 1] [--budget 30] [--epochs 30] [--problem NAME]
import { parseArgs } from 'node:util';
import { trainModel, tuneModel } from 'stosoo/tfjs';
import { checkInteger, checkOneOf } from '../src/input/checks.js';
import { PROBLEMS } from './stopping/problems.js';
import { mean, standardError } from './summary.js';

type Name = keyof typeof PROBLEMS;

/** A recommendation is judged on new trainings, since the search's own scores may be lucky. */
const FRESH_RUNS = 3;

const { values } = parseArgs({
  options: {
    seeds: { type: 'string', default: '10' },
    'first-seed': { type: 'string', default: '1' },
    budget: { type: 'string', default: '30' },
    epochs: { type: 'string', default: '30' },
    problem: { type: 'string' },
  },
});
const [seeds, firstSeed, budget, epochs] = (
  ['seeds', 'first-seed', 'budget', 'epochs'] as const
).map((flag) => checkInteger(`--${flag}`, Number(values[flag]), flag === 'seeds' ? 2 : 1));
const names = Object.keys(PROBLEMS) as Name[];

const withError = (list: number[]) =>
  `${mean(list).toFixed(4)} ± ${standardError(list).toFixed(4)}`;

async function run(name: Name, seed: number, earlyStopping: boolean) {
  const options = { ...(PROBLEMS[name] as typeof PROBLEMS.digits), epochs };
  let spent = 0;
  const callbacks = { onEpochBegin: () => void spent++ };
  const { best, model } = await tuneModel({
    ...options,
    budget,
    seed,
    earlyStopping,
    callbacks,
    progress: false,
  });
  model!.dispose();

  const losses = [];
  for (let repeat = 0; repeat < FRESH_RUNS; repeat++) {
    const fresh = await trainModel(options, {
      params: best!.params,
      seed: seed * FRESH_RUNS + repeat,
    });
    fresh.model.dispose();
    losses.push(fresh.score);
  }
  return { spent, loss: mean(losses) };
}

console.log(
  `${seeds} seeds, ${budget} trials of up to ${epochs} epochs; ± is one standard error.\n`,
);
console.log('| Problem | Epochs without | With | Ratio | Loss without | With | Difference |');
console.log('| --- | --- | --- | --- | --- | --- | --- |');
for (const name of values.problem ? [checkOneOf('--problem', values.problem, names)] : names) {
  const pairs = [];
  for (let seed = firstSeed; seed < firstSeed + seeds; seed++) {
    pairs.push({ off: await run(name, seed, false), on: await run(name, seed, true) });
    console.error(`${name}, seed ${seed}: ${JSON.stringify(pairs.at(-1))}`);
  }
  const [off, on] = [pairs.map((pair) => pair.off), pairs.map((pair) => pair.on)];
  const spent = [off, on].map((runs) => mean(runs.map((one) => one.spent)));
  const losses = [off, on].map((runs) => withError(runs.map(({ loss }) => loss)));
  const difference = withError(pairs.map((pair) => pair.on.loss - pair.off.loss));
  const cells = [
    name,
    ...spent.map(Math.round),
    (spent[1] / spent[0]).toFixed(2),
    ...losses,
    difference,
  ];
  console.log(`| ${cells.join(' | ')} |`);
}
