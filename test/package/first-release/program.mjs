// Written for the first release, and never to be edited. It prints the shape of all that it gets back.
import { execFileSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import * as stosoo from 'stosoo';
import { writeReport } from 'stosoo/report';

const { choice, createSearch, float, importance, int, openStudy, ordered, tune } = stosoo;
const shapes = new Set();

/** Notes each path to a value with its type, as in `best.interval[]: number`. */
function note(path, value) {
  if (Array.isArray(value)) value.forEach((item) => note(`${path}[]`, item));
  else if (typeof value === 'object' && value !== null) {
    for (const [key, item] of Object.entries(value)) note(`${path}.${key}`, item);
  } else if (value !== undefined) shapes.add(`${path}: ${value === null ? null : typeof value}`);
}

/** Which settings come second, or lie at an edge, is the algorithm's business. */
const sure = (best) => ({ ...best, runnersUp: [], atEdge: [] });

const space = {
  rate: float(1e-4, 1, { log: true }),
  layers: int(1, 3),
  batch: ordered([16, 32]),
  optimizer: choice(['adam', 'sgd']),
};
const first = { rate: 0.01, layers: 2, batch: 16, optimizer: 'sgd' };
const loss = ({ rate, layers }) => Math.log10(rate / 0.01) ** 2 + layers;
const options = { space, direction: 'minimize', budget: 4, seed: 1 };

const search = createSearch({
  ...options,
  algorithm: { name: 'stosoo', k: 2 },
  noise: 'auto',
  constraint: ({ layers, batch }) => layers * batch < 90,
  limits: { bytes: { max: 100 } },
  earlyStopping: { grace: 2, reduction: 2 },
  tryFirst: [first],
  knownResults: [{ params: first, score: { score: 2, bytes: 20 } }],
});
search.queue({ ...first, layers: 1 });
search.add({ ...first, batch: 32 }, { score: 2.1, bytes: 20 });
search.fail(search.ask(), new Error('out of memory'));
for (let trial; (trial = search.ask());) {
  note('ask', trial);
  note('report', search.report(trial, 1, 9, { lastStep: 2 }));
  search.tell(trial.id, { score: loss(trial.params), bytes: 10 * trial.params.layers });
}
note('search', { best: sure(search.best()), trials: search.trials(), status: search.status() });
note('importance', await importance(search));

const stored = { ...options, storage: 'old.db' };
const result = await tune({
  ...stored,
  trialTimeout: 60,
  timeLimit: 600,
  giveUpAfter: 2,
  signal: new AbortController().signal,
  onTrial: ({ trial, status, best }) => note('onTrial', { trial, status, best: sure(best()) }),
  async objective(params, { report, ...trial }) {
    note('objective', { ...trial, signal: trial.signal.aborted });
    await report(1, 9, { lastStep: 1 });
    return loss(params);
  },
});
note('tune', { ...result, best: sure(result.best), front: result.front.map(sure) });
await writeReport(result, 'old.html');
note('writeReport', existsSync('old.html'));

const study = await openStudy({ ...stored, name: 'next', from: 'default' });
await study.tell(await study.ask(), 1);
note('study', { name: study.name, trials: await study.trials(), status: await study.status() });
await study.close();

function cli(command, ...words) {
  const call = [process.argv[2], command, '--storage', 'shell.db', '--json', ...words];
  const value = JSON.parse(execFileSync(process.execPath, call, { stdio: 'pipe' }));
  if (value.best) Object.assign(value, { best: sure(value.best), front: [] });
  note(`stosoo ${command} `, value);
}
const setup = ['--param', 'x=float(0,1)', '--minimize', 'loss', '--budget', '2', '--name', 'a'];
cli('create', ...setup, '--lease', '1h');
cli('ask');
cli('tell', '1', '-0.5');
writeFileSync('runs.csv', 'x,loss\n0.25,1\n');
cli('import', 'runs.csv');
cli('tune', ...setup, '--', 'echo', 'loss: {x}');
for (const command of ['best', 'trials', 'studies', 'delete']) cli(command);

console.log([...shapes].sort().join('\n'));
