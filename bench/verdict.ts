// How often the table tuner claims "beyond chance" between two networks of one setting, where every
// claim is false, and between a setting and a worse one: npm run bench:verdict [-- TABLES]
import seedrandom from 'seedrandom';
import { parseCsv } from '#dist/src/files/csv/read.js';
import { datasetOf } from '#dist/tuners/table/dataset.js';
import { UNTUNED } from '#dist/tuners/table/network.js';
import { shuffle } from '#dist/tuners/table/parts.js';
import { planFor } from '#dist/tuners/table/plan.js';
import { encodeTargets, usualMetrics } from '#dist/tuners/table/scores.js';
import { Training } from '#dist/tuners/table/training.js';
import { compare, RUNS } from '#dist/tuners/table/verdict.js';

const TABLES = Number(process.argv[2] ?? 3);

/** Each table gets so many networks of a setting, from which so many comparisons are drawn. */
const NETWORKS = 10;
const DRAWS = 50;

const SETTINGS = {
  untuned: UNTUNED,
  'small and erratic': { ...UNTUNED, learningRate: 0.08, width: 8, depth: 2, dropout: 0.2 },
};
const WORSE = { ...UNTUNED, learningRate: 1e-4, width: 16 };

const KINDS = [
  { name: 'regression, 200 rows', rows: 200, label: (y: number) => y },
  { name: 'one row in five positive, 800 rows', rows: 800, label: (y: number) => Number(y > 1.6) },
];

/** Five inputs, of which two interact and one is noise. */
function makeTable({ rows, label }: (typeof KINDS)[number], seed: number) {
  const random = seedrandom(`table ${seed}`);
  const lines = Array.from({ length: rows }, () => {
    const [a, b, c, d, e, noise] = Array.from({ length: 6 }, () => 2 * random() - 1);
    return [a, b, c, d, e, label(Math.sin(3 * a) + 2 * b * c + d + 0.5 + noise)].join();
  });
  const text = ['a,b,c,d,e,y', ...lines].join('\n');
  return datasetOf(parseCsv('made.csv', { text, encoding: 'UTF-8' }), { target: 'y' });
}

type Claims = Record<'rowsAlone' | 'equal' | 'worse', boolean[]>;
const tally = new Map<string, Claims>();

for (const kind of KINDS) {
  for (let table = 0; table < TABLES; table++) {
    const dataset = makeTable(kind, table);
    const plan = planFor(dataset);
    const { output, blocks } = plan;
    const rows = {
      output,
      blocks,
      actual: encodeTargets(output, dataset.target.values, plan.test),
    };
    const metrics = usualMetrics(dataset.target).filter((name) => !/mae|r2|^accuracy/.test(name));
    const training = new Training(dataset, plan, { measured: metrics });
    const train = async (params: typeof UNTUNED, count: number) => {
      const runs: Float32Array[] = [];
      while (runs.length < count) runs.push((await training.forTest(params, runs.length)).outputs);
      return runs;
    };

    const worse = await train(WORSE, RUNS);
    for (const [setting, params] of Object.entries(SETTINGS)) {
      const pool = await train(params, NETWORKS);
      for (const metric of metrics) {
        const key = `${kind.name} | ${setting} | ${metric}`;
        const claims = tally.get(key) ?? { rowsAlone: [], equal: [], worse: [] };
        tally.set(key, claims);
        for (let draw = 0; draw < DRAWS; draw++) {
          const runs = shuffle([...pool.keys()], draw).map((at) => pool[at]);
          const [first, second] = [runs.slice(0, RUNS), runs.slice(RUNS, 2 * RUNS)];
          claims.rowsAlone.push(compare(rows, metric, [first[0]], [second[0]]) !== 'unclear');
          claims.equal.push(compare(rows, metric, first, second) !== 'unclear');
          claims.worse.push(compare(rows, metric, first, worse) === 'better');
        }
      }
    }
    training.dispose();
  }
}

const share = (claims: boolean[]) => claims.filter(Boolean).length / claims.length;
const percent = (claims: boolean[]) => `${(100 * share(claims)).toFixed(1)}%`;
console.log(
  '| Table | Setting | Metric | False claims | With one training each | A worse setting is found out |\n' +
    '|---|---|---|--:|--:|--:|',
);
for (const [key, { equal, rowsAlone, worse }] of tally) {
  console.log(`| ${key} | ${[equal, rowsAlone, worse].map(percent).join(' | ')} |`);
}
const all = (key: keyof Claims) => [...tally.values()].flatMap((claims) => claims[key]);
console.log(
  `| All | | | ${[all('equal'), all('rowsAlone'), all('worse')].map(percent).join(' | ')} |`,
);
if ([...tally.values()].some(({ equal }) => share(equal) > 0.1)) process.exitCode = 1;
