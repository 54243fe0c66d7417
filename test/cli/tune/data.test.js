import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { FIXTURES, PENGUINS } from '../../tuners/table/tables.js';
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

test('lists the columns when the target is unknown or not given', async () => {
  const { refusal } = project({ 'penguins.csv': penguins });
  const columns = /are: species, island, bill_length_mm, .*, sex\./;
  expect(await refusal('tune', 'penguins.csv')).toMatch(columns);
  expect(await refusal('tune', 'penguins.csv', '--target', 'kind')).toMatch(columns);
});

test('resumes a study of version 0.1, whose reading of the columns it keeps and explains', async () => {
  const stored = (name) => readFileSync(join(FIXTURES, 'format-1', name));
  const { json } = project({
    'parcels.csv': stored('parcels.csv'),
    'stosoo.db': stored('studies.db'),
  });
  const ranges = [
    'width=choice(8)',
    'depth=choice(1)',
    'epochs=choice(5)',
    'learningRate=float(0.01,0.1)',
  ];
  const { trials, data } = await json(
    ...'tune parcels.csv --target price --ignore kind --missing n.d. --categorical grade'.split(
      ' ',
    ),
    ...ranges.flatMap((range) => ['--param', range]),
    ...['--budget', 3, '--json'],
  );
  expect(trials.map(({ score }) => score)).toEqual([
    expect.closeTo(7.154, 3),
    expect.closeTo(7.926, 3),
    expect.any(Number),
  ]);
  expect(data.inputs).toContainEqual({ name: 'zip', kind: 'number' });
  expect(data.warnings.join()).toMatch(
    /stosoo 0\.1, which read 'zip', 'day', 'seen', 'column 1' another way/,
  );
});
