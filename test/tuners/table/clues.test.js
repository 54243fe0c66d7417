import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { findClues } from '../../../tuners/table/clues.js';
import { csvOf, datasetIn, day, noise, PENGUINS } from './tables.js';

const cluesIn = (columns, options) =>
  findClues(datasetIn(csvOf(300, { x: (row) => noise(row + 0.5), ...columns }), options));
const coin = (row) => Number(noise(row) < 0.3);

test.each([
  ['other words for the classes', (row) => ['no', 'yes'][coin(row)], coin],
  ['the number that the classes were cut from', noise, coin],
  ['a date that only one class has', (row) => (coin(row) ? day(row) : ''), coin],
  ['the amount in another unit', (row) => Math.exp(5 * noise(row)), noise],
])('names a column that holds %s', (_, copy, y) => {
  expect(cluesIn({ copy, y })).toEqual([expect.stringMatching(/^'copy' alone .* --ignore 'copy'/)]);
});

test('says nothing of columns that merely help, or that match two rare rows by luck', () => {
  expect(findClues(datasetIn(readFileSync(PENGUINS), { target: 'species' }))).toEqual([]);
  expect(cluesIn({ good: (row) => noise(row) + 0.2 * noise(row + 0.25), y: noise })).toEqual([]);
  const age = (row) => row % 50;
  expect(cluesIn({ customer_age: age, y: (row) => age(row) / 30 + noise(row) })).toEqual([]);
  expect(cluesIn({ lucky: (row) => row / 7, y: (row) => Number(row < 2) })).toEqual([]);
});

test.each([
  ['time', 'when', day, (row) => Math.sin(row / 20)],
  ['group', 'patient_id', (row) => row % 60, (row) => 2 * noise((row % 60) + 0.1)],
  ['group', 'farm', (row) => `farm ${row % 30}`, (row) => 2 * noise((row % 30) + 0.1)],
])(
  'suggests a split by %s for %s, only if the target depends on it',
  (kind, name, cell, effect) => {
    const columns = { [name]: cell, y: (row) => effect(row) + noise(row) };
    expect(cluesIn(columns)).toEqual([expect.stringContaining(`--split-by-${kind} '${name}'`)]);
    expect(cluesIn(columns, { [`split-by-${kind}`]: name })).toEqual([]);
    expect(cluesIn({ ...columns, y: noise })).toEqual([]);
  },
);
