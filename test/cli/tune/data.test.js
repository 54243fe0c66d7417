import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { FIXTURES, PENGUINS } from '../../tuners/table/tables.js';
import { project } from '../driver.js';

const penguins = readFileSync(PENGUINS, 'utf8');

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
