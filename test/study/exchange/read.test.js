import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../src/input/errors.js';
import { defineSearch } from '../../../src/search/definition.js';
import { choice, float, int, shares } from '../../../src/space/parameters.js';
import { readResults } from '../../../src/study/exchange/read.js';
import { textSource } from '../../../src/study/exchange/source.js';
import { scratchFiles } from '../../scratch.js';

const save = scratchFiles();

// The fixtures were written by Optuna 3.1's study.trials_dataframe().to_csv().
describe("Optuna's CSV", () => {
  const space = {
    lr: float(1e-5, 1, { log: true }),
    layers: int(1, 4),
    dropout: float(0, 0.6, { step: 0.1 }),
    norm: choice([true, false]),
    init: choice([null, 'he', '007']),
    opt: choice(['adam', 'sgd']),
    warmup: int(0, 100, { step: 10, when: { opt: 'sgd' } }),
  };
  const read = (name, goal) =>
    readResults(
      textSource(fileURLToPath(new URL(`fixtures/${name}`, import.meta.url))),
      defineSearch({ space, budget: 1, algorithm: 'random', ...goal }),
    );

  test('gives complete and failed trials, and never the score of a pruned one', () => {
    const { trials, unfinished, misfits } = read('optuna.csv', { direction: 'minimize' });
    expect([trials.length, unfinished, misfits]).toEqual([7, 2, []]);
    const lr = 0.005675309007891904;
    expect(trials[0]).toEqual({
      params: { lr, layers: 3, dropout: 0.2, norm: false, init: null, opt: 'sgd', warmup: 0 },
      result: { score: lr, bytes: 3000 },
      info: { note: 'a, "b"' },
      seconds: 0.001023,
    });
    expect(trials[1].params).not.toHaveProperty('warmup');
    expect(trials[2]).toMatchObject({ params: { init: '007' }, reason: expect.any(String) });
    expect(trials.map(({ result }) => result?.score)).not.toContain(0.9);
  });

  test('gives several objectives in order', () => {
    const objectives = { accuracy: 'maximize', bytes: 'minimize' };
    const { trials, sources } = read('optuna-two-objectives.csv', { objectives });
    expect(trials[1].result).toEqual({ accuracy: 0.026674574591455752, bytes: 1000 });
    expect(sources).toEqual({ accuracy: 'values_0', bytes: 'values_1' });
  });
});

const space = { lr: float(0, 2), opt: choice(['adam', 'sgd', true]) };
const definition = defineSearch({ space, budget: 1, objectives: { loss: 'minimize' } });
const read = (text, options) => readResults(textSource(save(text, 'results')), definition, options);

test.each([
  ['bare names', 'lr,opt,loss\n0.5,adam,1.25\n1e-3,true,2\n'],
  ['a spreadsheet', 'Runs\n\nLR;Opt;Score;Notes\r\n0,5; Adam ;1,25;x\r\n1,00E-03;TRUE;2;\r\n'],
  ['flat JSON', '[{"lr":0.5,"opt":"adam","loss":1.25},{"lr":0.001,"opt":true,"loss":2}]'],
  ['JSON lines', '{"lr":0.5,"opt":"adam","value":1.25}\r\n{"lr":"1e-3","opt":true,"value":2}\r\n'],
  [
    'loose JSON',
    '[ // runs\n{"lr":0.5,"opt":"adam","loss":1.25,},{"lr":0.001,"opt":true,"loss":2},]',
  ],
  [
    'JSON in a fence',
    '```json\n[{"lr":0.5,"opt":"adam","loss":1.25},{"lr":0.001,"opt":true,"loss":2}]\n```',
  ],
  [
    'a result with trials',
    `{ "trials": [{ "params": { "lr": 0.5, "opt": "adam" }, "score": { "loss": 1.25 } },
      { "params": { "lr": 0.001, "opt": true }, "score": 2 }] }`,
  ],
])('reads %s', (_, text) => {
  expect(read(text).trials).toEqual([
    { params: { lr: 0.5, opt: 'adam' }, result: { loss: 1.25 } },
    { params: { lr: 0.001, opt: true }, result: { loss: 2 } },
  ]);
});

test("takes Optuna's one named objective, but no other column that starts as it does", () => {
  const sourceOf = (header) => read(`${header}\n1,sgd,5,6\n`).sources.loss;
  expect(sourceOf('params_lr,params_opt,number,value_val_loss')).toBe('value_val_loss');
  expect(sourceOf('params_lr,params_opt,value_gain,value_loss')).toBe('value_loss');
  expect(() => sourceOf('params_lr,params_opt,value_a,value_b')).toThrow(/--score/);
  expect(() => sourceOf('lr,opt,value_weight,f1')).toThrow(/--score/);
});

test('names the empty cell that keeps a row out', () => {
  const { trials, misfits } = read('lr,opt,loss\n,sgd,1\n1,,1\nNA,sgd,1\n1,sgd,1\n');
  expect(trials).toHaveLength(1);
  expect(misfits.map((misfit) => misfit.match(/(row.*) is empty/)[1])).toEqual([
    "row 2, column 'lr'",
    "row 3, column 'opt'",
    "row 4, column 'lr'",
  ]);
});

test('reads lists, objects and shares as Python prints them', () => {
  const kinds = {
    units: choice([[64], [64, 32], ['64'], { on: true, tag: 'None (a)' }]),
    mix: shares(['web', 'code']),
  };
  const mix = `"{'web': 0.25, 'code': 0.75}"`;
  const units = ['"(64,)"', '"[64, 32]"', "['64']", `"{'tag': 'None (a)', 'on': True}"`];
  const text = ['units,mix,score', ...units.map((cell) => `${cell},${mix},1`)].join('\n');
  const study = defineSearch({ space: kinds, budget: 1, direction: 'minimize' });
  expect(readResults(textSource(save(text)), study).trials.map(({ params }) => params)).toEqual(
    kinds.units.values.map((units) => ({ units, mix: { web: 0.25, code: 0.75 } })),
  );
});

test('keeps the points of a curve that have numbers, in quotes or not', () => {
  const curve = '[{"step":"1","score":"0.5"},{"step":2,"score":NaN},{"step":3,"score":0.25}]';
  expect(read(`[{"lr":1,"opt":"sgd","loss":1,"curve":${curve}}]`).trials[0].curve).toEqual([
    { step: 1, score: 0.5 },
    { step: 3, score: 0.25 },
  ]);
});

test('takes the score from the column that is named', () => {
  const text = 'lr,opt,score,final\n1,sgd,5,6\n';
  expect(read(text, { scores: ['FINAL'] }).trials[0].result).toEqual({ loss: 6 });
});

test('fails a trial whose score is NaN or infinite, and skips one that has none', () => {
  const { trials, unfinished } = read('lr,opt,loss\n1,sgd,nan\n1,sgd,-inf\n1,sgd,\n');
  expect(trials.map(({ reason }) => reason)).toEqual(['loss was NaN', 'loss was -Infinity']);
  expect(unfinished).toBe(1);
  expect(read('[{"lr":1,"opt":"sgd","loss":NaN}]').trials[0].reason).toBe('loss was NaN');
});

test('sets aside settings outside the space, and says why', () => {
  const header = 'params_lr,params_opt,params_old,value\n';
  const { trials, misfits, notes } = read(`${header}3,sgd,1,1\n1,lion,1,1\n1,sgd,1,1\n`);
  expect(trials).toHaveLength(1);
  expect(misfits[0]).toBe('row 2: lr must be a number from 0 to 2, got 3.');
  expect(misfits[1]).toMatch(/^row 3: opt must be one of .* got 'lion'/);
  expect(notes).toEqual(["Ignored 'old': the study has no such parameter."]);
});

test.each([
  ['no rows', 'lr,opt,loss\n', /holds no results/],
  ['a missing parameter', 'rate,opt,loss\n1,sgd,1\n', /parameter 'lr'.* are: rate, opt, loss/],
  ['a missing score', 'lr,opt,f1\n1,sgd,1\n', /metric 'loss'\. Name it with --score/],
  ['text for a score', 'lr,opt,loss\n1,sgd,1\n1,sgd,good\n', /row 3, column 'loss': .*'good'/],
  ['text for a range', '[{"params":{"lr":"low","opt":"sgd"},"loss":1}]', /entry 1, params.lr/],
  ['an unknown state', 'lr,opt,loss,state\n1,sgd,1,odd\n', /row 2, column 'state'/],
  ['a doubtful number', 'lr;opt;loss\n1;sgd;1,250\n', /row 2, column 'loss'.*--decimal/],
  ['broken JSON', '[\n{"lr": 1,\n"opt" 2}]', /line 3: this is not valid JSON/],
  ['a bare word', '[\n{"lr": 1},\n{"lr": 1, "opt": sgd, "loss": 1}]', /line 3: .*token 's'\.$/],
  [
    'the other direction',
    '{"space":{},"direction":"maximize","trials":[{"lr":1,"opt":"sgd","score":1}]}',
    /was to maximize what the study is to minimize as 'loss'/,
  ],
  ['an entry that is no object', '[{"lr":1},[]]', /entry 2: expected an object/],
])('refuses %s', (_, text, message) => {
  expect(() => read(text)).toThrow(InputError);
  expect(() => read(text)).toThrow(message);
});
