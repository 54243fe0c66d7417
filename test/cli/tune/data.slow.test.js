import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { csvOf, day, noise, PENGUINS } from '../../tuners/table/tables.js';
import { project } from '../driver.js';

const penguins = readFileSync(PENGUINS, 'utf8');
const QUICK = ['--param', 'epochs=choice(6)', '--param', 'learningRate=float(0.01,0.05)'];

test('tunes the penguins, resumes on the same test rows, saves and predicts', async () => {
  const { run, json, refusal, write } = project({ 'penguins.csv': penguins });
  const tune = ['tune', 'penguins.csv', '--target', 'Species', '--name', 'p', ...QUICK];

  const first = await run(...tune, '--budget', 2, '--seed', 1);
  expect(first.code, first.stderr).toBe(0);
  expect(first.stdout).toMatch(/classification of species: Adelie, Chinstrap, Gentoo/);
  expect(first.stdout).toMatch(/sex +category +female, male; 11 gaps/);
  expect(first.stdout).toMatch(
    /69 rows.*\n.*\n +tuned.*%\n +untuned.*%\n +linear model.*%\n +baseline.* 43\.5%/,
  );
  expect(first.stdout).toMatch(/recall of +rows +tuned +untuned +linear\n(.*%\n){3}/);
  expect(first.stdout).toMatch(/A linear model is (as good|better)/);

  // Saving the file another way changes nothing that the study depends on.
  write('penguins.csv', penguins.replaceAll(',', ';').replaceAll('.', ','));
  const { trials, test: scores } = await json(...tune, '--budget', 3, '--save', 'model', '--json');
  expect(trials.map(({ id }) => id)).toEqual([1, 2, 3]);
  expect(scores.tuned.accuracy).toBeGreaterThan(0.9);
  expect(first.stdout).toContain(scores.baseline.log_loss.toFixed(4));

  write('penguins.csv', penguins.replace('39.1', '39.2'));
  expect(await refusal(...tune)).toMatch(/the data's checksum was '\w+' and is now/);

  const header = 'id;Sex;Island;Bill Length (mm);bill_depth_mm;flipper_length_mm;body_mass_g';
  write('new.csv', `${header}\n=a;MALE;Dream;38,5;18,9;190;3.900\nb;?;Ross;50;15;222;5.500\n`);
  const { stdout, stderr } = await run('predict', 'model', 'new.csv', '--keep', 'id');
  const rows = parse(stdout, { columns: true });
  expect(rows.map(({ id, species }) => [id, species])).toEqual([
    ["'=a", 'Adelie'],
    ['b', 'Gentoo'],
  ]);
  expect(Number(rows[1].probability_Gentoo)).toBeGreaterThan(0.5);
  expect(stderr).toMatch(/row 3, column 'Island': 'Ross' did not occur in training/);
});

test('tunes a regression of any scale under a size limit, with workers', async () => {
  const size = (row) => 1e9 + ((row * 37) % 101) * 1e6;
  const price = (row) => 5e-6 + (size(row) - 1e9) * 1e-14 + (row % 2) * 1e-6;
  const columns = { id: (row) => row, size, kind: (row) => 'ab'[row % 2], price };
  const { json, write } = project({ 'data.csv': csvOf(1300, columns) });
  const {
    best,
    trials,
    data,
    test: scores,
  } = await json(
    ...['tune', 'data.csv', '--target', 'price', '--budget', 4, '--seed', 1, '--workers', 1],
    ...['--param', 'width=int(16,64)', '--param', 'depth=int(1,2)', ...QUICK],
    ...['--require', 'parameters<=5000', '--save', 'model', '--json'],
  );
  expect(data).toMatchObject({ task: 'regression', unused: ['id'], rows: { test: 260 } });
  expect(trials[best.trialIds[0] - 1].metrics.parameters).toBeLessThanOrEqual(5000);
  expect(scores.baseline.rmse).toBeCloseTo(5.8e-7, 7);
  expect(scores.tuned.rmse).toBeLessThan(scores.baseline.rmse / 3);

  write('new.csv', 'size,kind\n1050000000,b\n');
  const [{ prediction }] = await json('predict', 'model', 'new.csv', '--json');
  expect(Math.abs(prediction - 6.5e-6)).toBeLessThan(2.5e-7);
});

test('learns a weekly pattern from dates in JSON, and suggests and makes a split by time', async () => {
  const sales = (row) => row / 40 + (row % 7 === 0 ? 5 : 0) + noise(row);
  const rows = Array.from({ length: 400 }, (_, row) => ({ when: day(row), sales: sales(row) }));
  const { run, json, write } = project({ 'rows.json': JSON.stringify(rows) });
  const tune = ['tune', 'rows.json', '--target', 'sales', '--budget', 2, '--seed', 1, ...QUICK];
  expect((await run(...tune)).stdout).toContain("add --split-by-time 'when'");

  const { data, trials } = await json(...tune, '--split-by-time', 'when', '--save', 'm', '--json');
  expect(data).toMatchObject({ split: { by: 'time', column: 'when' }, warnings: [] });
  expect(trials).toHaveLength(2);
  write('new.csv', `when\n${day(406)}\n${day(407)}\n`);
  const [peak, usual] = await json('predict', 'm', 'new.csv', '--json');
  expect(peak.prediction - usual.prediction).toBeGreaterThan(3);
});

test('tunes a gzipped file with spaces and no header, and predicts rows without the target', async () => {
  const columns = { kind: (row) => (noise(row) > 0.5 ? 'big' : 'small'), size: noise };
  const text = csvOf(100, columns).replace(/.*\n/, '').replaceAll(',', '  ');
  const { run, json } = project({ 'pets.data.gz': gzipSync(text), 'new.data': '0.9\n0.1\n' });
  const { stdout } = await run('tune', 'pets.data.gz', '--target', 1, '--budget', 1, '--save', 'm');
  expect(stdout).toMatch(/100 rows \(UTF-8, spaces, no header\)/);
  expect(stdout).toMatch(/Nothing beat the untuned setting/);
  expect(stdout).toMatch(/'column 2' alone predicts 'column 1'/);
  const rows = await json('predict', 'm', 'new.data', '--json');
  expect(rows.map(({ prediction }) => prediction)).toEqual(['big', 'small']);
});
