// What learning from earlier studies gains, and what misleading ones cost. See docs/learning.md.
// npm run bench:lessons -- [PROBLEMS] [--seeds 10] [--first-seed 1] [--only PATTERN]
import { parseArgs } from 'node:util';
import { createSearch, type SearchOptions, type TrialRecord } from 'stosoo';
import { randomFor, shuffled } from '../src/search/random.js';
import { readFamily } from './costs/problems.js';
import { FORMULA_FAMILIES, type Relative } from './lessons/problems.js';
import { formatScore, scoreOf } from './quality/score.js';
import { printTable, seedsFrom } from './summary.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seeds: { type: 'string', default: '10' },
    'first-seed': { type: 'string', default: '1' },
    only: { type: 'string', default: '' },
  },
});
const folder = positionals.at(0);
const seeds = seedsFrom(Number(values['first-seed']), Number(values.seeds));
const all: Relative[] = folder ? (await readFamily(folder, 'exact')).problems : FORMULA_FAMILIES;
const problems = all.filter(({ name }) => new RegExp(values.only).test(name));

const TEACHERS = 4;
const TEACHER_TRIALS = 50;
const familyOf = ({ name }: Relative) => name.split('-')[0];

type Options = Pick<SearchOptions, 'budget' | 'direction' | 'tryFirst' | 'learnFrom'>;

async function play(problem: Relative, seed: number, options: Options) {
  const search = createSearch({ space: problem.space, seed, direction: 'minimize', ...options });
  const random = randomFor(seed, 'noise', problem.name);
  for (let trial; (trial = search.ask());) {
    search.tell(trial, (await problem.train(trial.params, random)).score);
  }
  return search;
}

const studied = new Map<string, TrialRecord[]>();

/** Studies of other problems in the family. Each has its own seed, and so its own opening. */
async function earlier(problem: Relative, seed: number, direction: 'minimize' | 'maximize') {
  const others = all.filter((other) => other !== problem && familyOf(other) === familyOf(problem));
  const studies = [];
  for (const other of shuffled(others, randomFor(seed, problem.name)).slice(0, TEACHERS)) {
    const key = [other.name, seed, direction].join();
    if (!studied.has(key)) {
      const own = randomFor(seed, 'earlier', other.name)();
      studied.set(key, (await play(other, own, { budget: TEACHER_TRIALS, direction })).trials());
    }
    studies.push(studied.get(key)!);
  }
  return studies;
}

const winnerOf = (trials: TrialRecord[]) => trials.reduce((a, b) => (b.score! < a.score! ? b : a));
const negated = (trials: TrialRecord[]) => trials.map((it) => ({ ...it, score: -it.score! }));

type Start = (problem: Relative, seed: number) => Promise<Partial<Options>>;
const STARTS = {
  cold: async () => ({}),
  'winners queued': async (problem, seed) => ({
    tryFirst: (await earlier(problem, seed, 'minimize')).map((trials) => winnerOf(trials).params),
  }),
  learnFrom: async (problem, seed) => ({ learnFrom: await earlier(problem, seed, 'minimize') }),
  'maximized, scores as they are': async (problem, seed) => ({
    learnFrom: await earlier(problem, seed, 'maximize'),
  }),
  'maximized, scores negated': async (problem, seed) => ({
    learnFrom: (await earlier(problem, seed, 'maximize')).map(negated),
  }),
} satisfies Record<string, Start>;

type Case = [start: keyof typeof STARTS, budget: number];
const COMPARISONS: [Case, Case, target: number][] = [
  [['learnFrom', 10], ['cold', 50], 1],
  [['learnFrom', 10], ['winners queued', 10], 0.8],
  [['learnFrom', 25], ['winners queued', 25], 0.8],
  [['learnFrom', 100], ['cold', 100], 1],
  [['maximized, scores as they are', 30], ['cold', 30], 1.2],
  [['maximized, scores negated', 30], ['cold', 30], 1.2],
];

/** By case, the regrets of each problem in its own unit. */
const results = new Map<string, number[][]>();
const nameOf = ([start, budget]: Case) => `${start}, ${budget} trials`;
for (const [start, budget] of COMPARISONS.flatMap(([one, other]) => [one, other])) {
  const name = nameOf([start, budget]);
  if (results.has(name)) continue;
  process.stderr.write(`${name}\n`);
  const regrets = problems.map((): number[] => []);
  for (const [p, problem] of problems.entries()) {
    for (const seed of seeds) {
      const search = await play(problem, seed, { budget, ...(await STARTS[start](problem, seed)) });
      const truth = await problem.truth(search.best()!.params);
      regrets[p].push((truth - problem.minimum) / problem.unit);
    }
  }
  results.set(name, regrets);
}

const families = [...new Set(problems.map(familyOf))];
printTable(
  ['Start', 'Regret', ...families],
  [...results].map(([name, regrets]) => [
    name,
    formatScore(regrets),
    ...families.map((family) =>
      scoreOf(regrets.filter((_, p) => familyOf(problems[p]) === family)).value.toFixed(2),
    ),
  ]),
);
printTable(
  ['This', 'Against', 'Ratio', 'Target'],
  COMPARISONS.map(([one, other, target]) => {
    const [a, b] = [one, other].map((each) => scoreOf(results.get(nameOf(each))!));
    const ratio = a.value / b.value;
    const error = ratio * Math.hypot(a.error / a.value, b.error / b.value);
    return [nameOf(one), nameOf(other), `${ratio.toFixed(2)} ± ${error.toFixed(2)}`, `≤ ${target}`];
  }),
);
