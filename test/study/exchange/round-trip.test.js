import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { defineSearch } from '../../../src/search/definition.js';
import { SearchMachine } from '../../../src/search/machine.js';
import { choice, float, int, ordered, shares } from '../../../src/space/parameters.js';
import { compareTrials } from '../../../src/study/exchange/duplicates.js';
import { readResults } from '../../../src/study/exchange/read.js';
import { textSource } from '../../../src/study/exchange/source.js';
import { trialsToCsv } from '../../../src/study/exchange/write.js';
import { scratchFiles } from '../../scratch.js';

const save = scratchFiles();

const TEXTS = ['007', '7', '1e5', 'true', 'null', 'None', 'NA', '', ' ', "'a", 'Mar-1', '1/2'];
const FORMULAS = ['=1+1', '+1', '-1', '@SUM(A1)', '\t=1', '\r=1', ' =1'];
const PLAIN = ['a', 'A', 'a ', 'é', 'a,b', 'a;b', 'a"b', 'a\r\nb'];

const space = {
  tag: choice([...TEXTS, ...FORMULAS, ...PLAIN, 7, 1e5, -1, true, false, null]),
  score: float(1e-9, 1e3, { log: true }),
  Score: ordered([1.234, 1234]),
  state: choice(['failed', 'sgd']),
  '=id': int(-5, 5, { when: { state: 'sgd' } }),
  params_tag: float(0, 1, { step: 0.1 }),
  layers: choice([[64], [64, 32], '[64]', ['64'], { depth: [1, null], note: 'x'.repeat(99) }, []]),
  l2: float(1e-6, 1, { log: true, zero: true }),
  mix: shares(['web', 'code']),
  parts: shares(3, { when: { state: 'sgd' } }),
};

function machineFor(options) {
  return new SearchMachine(defineSearch({ budget: 200, seed: 1, algorithm: 'random', ...options }));
}

/** A search in which every choice occurs, and every way for a trial to end. */
function runSearch(options, resultOf) {
  const earlyStopping = Object.keys(options.objectives ?? {}).length < 2 && {
    grace: 3,
    reduction: 3,
  };
  const search = machineFor({ ...options, earlyStopping });
  for (let trial; (trial = search.ask());) {
    const [{ id, params }, time] = [trial, { seconds: trial.id / 3 }];
    if (id % 10 === 0) search.fail(trial, '=cmd("x")\nsecond line', time);
    else if (!search.report(trial, 3, params.params_tag, { lastStep: 9, ...time })) {
      search.tell(trial, resultOf(trial));
    }
    if (id % 7 === 0) search.retract(trial, id % 2 ? 'a wrong fold' : undefined);
  }
  return search;
}

function importInto(options, text, name) {
  const search = machineFor(options);
  const { trials, ...losses } = readResults(textSource(save(text, name)), search.definition);
  expect(losses).toMatchObject({ misfits: [], unfinished: 0, notes: [] });
  for (const trial of trials) search.addPast(trial);
  expect(compareTrials(trials, search.trials(), search.definition)).toEqual({
    fresh: [],
    retracted: [],
  });
  return search.trials();
}

/** An imported trial gets a seed of its own, and is marked as added. */
const content = (trials) => trials.map((trial) => ({ ...trial, seed: 0, origin: undefined }));

const named = ({ id }) => ({ loss: -id / 7, bytes: id * 1000 });

test.each([
  ['a plain score', { direction: 'minimize' }, ({ id }) => -id / 7],
  ['a score with metrics', { direction: 'maximize' }, ({ id }) => ({ score: id, state: 1e-300 })],
  [
    'info',
    { direction: 'minimize' },
    ({ id, params }) => ({ score: id, tag: params.tag, of: params.layers }),
  ],
  ['a named objective', { objectives: { loss: 'minimize' } }, (t) => (t.id % 2 ? named(t) : 1)],
  ['two objectives', { objectives: { bytes: 'minimize', loss: 'minimize' } }, named],
  ['a limit', { objectives: { loss: 'minimize' }, limits: { bytes: { max: 9000 } } }, named],
])('trials with %s import again unchanged', (_, goal, resultOf) => {
  const trials = runSearch({ space, ...goal }, resultOf).trials();
  expect(new Set(trials.map(({ params }) => params.tag)).size).toBe(space.tag.values.length);
  for (const [text, name] of [[trialsToCsv(trials)], [JSON.stringify(trials), 'trials.json']]) {
    expect(content(importInto({ space, ...goal }, text, name))).toEqual(content(trials));
  }
});

test('any text survives as a choice', () => {
  const texts = fc.uniqueArray(fc.string({ unit: 'grapheme' }), { minLength: 1 });
  fc.assert(
    fc.property(texts, (values) => {
      const trials = values.map((x, id) => ({ id, state: 'complete', score: 1, params: { x } }));
      const options = { space: { x: choice(values) }, direction: 'minimize' };
      expect(importInto(options, trialsToCsv(trials)).map(({ params }) => params.x)).toEqual(
        values,
      );
    }),
  );
});

test('marks text that a spreadsheet would convert, and leaves numbers and words alone', () => {
  const cellOf = (x) =>
    parse(trialsToCsv([{ params: { x } }]), { columns: true, bom: true })[0].params_x;
  for (const text of [...TEXTS, ...FORMULAS]) expect(cellOf(text)).toBe(`'${text}`);
  for (const text of [...PLAIN, 'resnet50', 'gpt-2']) expect(cellOf(text)).toBe(text);
  expect([-1.5, 1e-7, true, null].map(cellOf)).toEqual(['-1.5', '1e-7', 'true', 'null']);
});

test('starts with a byte-order mark only when Excel needs one', () => {
  expect(trialsToCsv([], ['lr'])).toMatch(/^id,state,score,params_lr,/);
  expect(trialsToCsv([], ['größe'])).toMatch(/^\uFEFFid,/);
});

test('a replicate with an equal score is kept, and only what is new is added', () => {
  const search = machineFor({ space: { x: int(1, 3) }, direction: 'minimize' });
  search.add({ x: 1 }, 0.5);
  const past = [0.5, 0.5, 0.6].map((score) => ({ params: { x: 1 }, result: { score } }));
  expect(compareTrials(past, search.trials(), search.definition).fresh).toEqual(past.slice(1));
});

test('a trial is known again whichever side has retracted it', () => {
  const search = runSearch({ space, direction: 'minimize' }, ({ id }) => -id / 7);
  const exported = () =>
    readResults(textSource(save(trialsToCsv(search.trials()))), search.definition).trials;
  const [earlier, earlierFile] = [search.trials(), exported()];
  const ids = ['complete', 'stopped', 'failed']
    .map((state) => earlier.find((trial) => trial.state === state).id)
    .sort((a, b) => a - b);
  for (const id of ids) search.retract(id, 'its score was wrong');
  const compare = (past, present) => compareTrials(past, present, search.definition);
  expect(compare(earlierFile, search.trials())).toEqual({ fresh: [], retracted: [] });
  expect(compare(exported(), earlier)).toEqual({ fresh: [], retracted: ids });
});
