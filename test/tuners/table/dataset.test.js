import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../src/input/errors.js';
import { fingerprint } from '../../../tuners/table/dataset.js';
import { csvOf, datasetIn, day, PENGUINS } from './tables.js';

describe('the penguins', () => {
  const clean = readFileSync(PENGUINS, 'utf8');
  const load = (content, options) => datasetIn(content, { target: 'species', ...options });
  const expected = load(clean);

  test('are three classes, four measurements and two categories', () => {
    const { target, features, rows, warnings } = expected;
    expect(target.labels).toEqual(['Adelie', 'Chinstrap', 'Gentoo']);
    expect(features.map(({ kind, labels }) => labels ?? kind)).toEqual([
      ...['number', 'number', 'number', 'number'],
      ['Biscoe', 'Dream', 'Torgersen'],
      ['female', 'male'],
    ]);
    expect([...features[2].values.subarray(0, 4)]).toEqual([3750, 3800, 3250, NaN]);
    expect([rows.length, warnings]).toEqual([344, []]);
  });

  const german = clean
    .replaceAll(',', ';')
    .replaceAll('.', ',')
    .replace(/;(\d)(\d{3});/g, ';$1.$2;');
  const reversed = clean.replace(/.+/g, (line) => line.split(',').reverse().join());

  test.each([
    ['decimal commas and thousands points', german],
    ['quoted decimal commas', clean.replace(/(\d+)\.(\d)/g, '"$1,$2"')],
    ['quoted thousands', clean.replace(/,(\d)(\d{3}),/g, ',"$1,$2",')],
    ['units', clean.replace(/,(\d{4}),/g, ',$1 g,')],
    ["Excel's Unicode text", Buffer.from(`\uFEFF${clean.replaceAll(',', '\t')}`, 'utf16le')],
    ['Windows-1252 with a title', Buffer.from(`Größe \x96 2009;;;;;;\r\n${german}`, 'latin1')],
    ['other marks for gaps', clean.replace('NA,NA,NA,NA', 'N/A,?,,-').replace(',NA\n', ',?\n')],
    ['names in capitals', clean.replace(/.+/, (header) => header.toUpperCase())],
    ['classes in capitals', clean.replace('Adelie', 'ADELIE').replace('Gentoo', 'gentoo.')],
    ['the columns in another order', reversed],
  ])('are the same with %s', (_, content) => {
    expect(fingerprint(load(content))).toBe(fingerprint(expected));
  });

  test('have another checksum after any change that the tuning would see', () => {
    const changed = [
      expected,
      load(clean.replace('39.1', '39.2')),
      load(clean.replace('Adelie', 'Gentoo')),
      load(clean, { target: 'sex' }),
      load(clean, { ignore: ['Island, sex'] }),
    ];
    expect(new Set(changed.map(fingerprint)).size).toBe(changed.length);
  });

  test('lose the rows that have no target, with a warning', () => {
    const { rows, warnings } = load(clean, { target: 'SEX' });
    expect(rows).toHaveLength(333);
    expect(warnings).toEqual([expect.stringMatching(/no 'sex': 11 in all, starting with row 5/)]);
  });
});

const load = (columns, options) =>
  datasetIn(csvOf(200, { x: (row) => (row % 37) / 8, y: (row) => row % 2, ...columns }), options);
const kindOf = (dataset, name) => dataset.features.find((column) => column.name === name)?.kind;

test.each([
  ['words', (row) => 'ab'[row % 2], undefined, 'category'],
  ['signs', (row) => '+-'[row % 2], undefined, 'category'],
  ['ten digits', (row) => row % 10, undefined, 'category'],
  ['ten digits, as amounts', (row) => row % 10, 'regression', 'number'],
  ['ages', (row) => 18 + (row % 15), undefined, 'number'],
  ['ages, as classes', (row) => 18 + (row % 15), 'classification', 'category'],
  ['half steps', (row) => (row % 5) / 2, undefined, 'number'],
])('infers the task from %s', (_, y, task, kind) => {
  expect(load({ y }, { task }).target.kind).toBe(kind);
});

test.each([
  ['', (row) => row, /'column 3': it looks like an ID/],
  ['PassengerId', (row) => (row * 7919) % 151, /looks like an ID/],
  ['account', (row) => ((row * 7919) % 100_003) + 1e6, /looks like an ID/],
  ['name', (row) => `Penguin ${row}`, /ID or free text \(200 values in 200 rows\)/],
  [
    'seen',
    (row) => `0${1 + (row % 9)}/0${1 + (row % 4)}/2024`,
    /in row 6 may have the day or the month first/,
  ],
  ['seen', (row) => (row === 9 ? 'soon' : day(row)), /'soon' in row 11 is not a date.*--missing/],
  ['site', () => 'Palmer', /same in every row/],
  ['notes', () => 'NA', /it is empty/],
])('leaves out %j, and says why', (name, cell, warning) => {
  const { features, warnings } = load({ [name]: cell });
  expect(features.map((column) => column.name)).toEqual(['x']);
  expect(warnings).toEqual([expect.stringMatching(warning)]);
});

test('keeps numbers that are all different but measure something, and an ID on request', () => {
  const scattered = (row) => (row * 7919) % 100_003;
  const columns = { income: scattered, amount_paid: scattered, year: (row) => 1800 + row };
  const dataset = load({ ...columns, id: (row) => row }, { numeric: ['ID'] });
  expect([dataset.features.length, dataset.warnings]).toEqual([5, []]);
});

test.each([
  ['seen', (row) => day(row), 'date'],
  ['seen', (row) => day(row).replaceAll('-', ''), 'date'],
  ['created_at', (row) => 1.7e9 + 9999 * row, 'date'],
  ['revenue', (row) => 1.7e9 + 9999 * (row % 50), 'number'],
  ['revenue', (row) => 20_230_101 + 7 * (row % 50), 'number'],
  ['OrderDate', (row) => 45_000 + (row % 50), 'date'],
  ['salary', (row) => 45_000 + (row % 50), 'number'],
  ['area', (row) => ['02139', '10001', '60601'][row % 3], 'category'],
  ['ZipCode', (row) => ['94105', '10001', '60601'][row % 3], 'category'],
  ['age', (row) => String(row % 40).padStart(2, '0'), 'number'],
  ['version', (row) => `1.${1 + (row % 3)}.10`, 'category'],
])('tells dates and codes from amounts: %s (%#)', (name, cell, kind) => {
  expect(kindOf(load({ [name]: cell }), name)).toBe(kind);
});

test("leaves out pandas' index, however it is shuffled, and keeps it or a code as a number on request", () => {
  const csv = csvOf(50, {
    '': (row) => (row * 7919) % 4001,
    zip: (row) => `0213${row % 3}`,
    y: (row) => row % 2,
  });
  expect(datasetIn(csv).leftOut).toEqual(['column 1']);
  const { features } = datasetIn(csv, { numeric: ['column 1', 'zip'] });
  expect(features.map(({ kind }) => kind)).toEqual(['number', 'number']);
});

test('says how to keep a class that is spelled like a gap', () => {
  const y = (row) => ['EU', 'NA', 'Asia', ''][row % 4];
  expect(load({ y }).warnings[0]).toMatch(/100 in all.*add --not-missing 'NA'/);
  const { target, rows } = load({ y }, { 'not-missing': ['NA'] });
  expect([target.labels, rows.length]).toEqual([['Asia', 'EU', 'NA'], 150]);
});

describe('text among numbers', () => {
  const typo = { x: (row) => (row === 7 ? '1O.5' : row / 8) };

  test.each([
    ['a typo', typo.x],
    ['a frequent placeholder', (row) => (row % 4 === 0 || row < 7 ? row / 8 : 'unknown')],
    ['many different remarks', (row) => (row % 4 === 3 && row > 3 ? `<${row}` : row / 8)],
    ['a typo among few values', (row) => (row === 7 ? 'l' : row % 3)],
    ['a lone unit', (row) => (row === 7 ? '1.2k' : row % 50)],
  ])('is refused for %s, with its place', (_, x) => {
    expect(() => load({ x })).toThrow(/row 9, column 'x': '.*' is not a number.*--missing/);
  });

  test('can be declared a gap, ignored, or a category', () => {
    expect(load(typo, { missing: ['1O.5'] }).features[0].values[7]).toBeNaN();
    expect(kindOf(load(typo, { categorical: ['x'] }), 'x')).toBe('category');
    expect(load({ ...typo, z: (row) => row % 3 }, { ignore: ['x'] }).leftOut).toEqual(['x']);
  });

  test('makes categories of 1, 2, 3+, but never silently', () => {
    const dataset = load({ doors: (row) => ['1', '2', '3+'][row % 3] });
    expect(kindOf(dataset, 'doors')).toBe('category');
    expect(dataset.warnings).toEqual([expect.stringMatching(/row 4, column 'doors': '3\+'/)]);
  });
});

test('merges letter cases with a warning, unless told that they differ', () => {
  const gene = (row) => ['AA', 'Aa', 'AA', 'aa'][row % 4];
  expect(load({ gene }).warnings[0]).toMatch(/row 3, column 'gene': 'Aa' is taken for 'AA'/);
  expect(load({ gene }, { categorical: ['gene'] }).features[0].labels).toEqual(['AA', 'Aa', 'aa']);
});

test('points at a class that is probably a typo', () => {
  const { warnings } = load({ y: (row) => (row === 3 ? 'yse' : ['yes', 'no'][row % 2]) });
  expect(warnings).toEqual([expect.stringMatching(/row 5, column 'y': the class 'yse'/)]);
});

test.each([
  ['an unknown target', {}, { target: 'label' }, /no column 'label'.* are: x, y\./],
  ['an unknown column to ignore', {}, { ignore: ['xx'] }, /--ignore: .*Did you mean 'x'/],
  ['ignoring the target', {}, { ignore: ['Y'] }, /'y' is the target/],
  ['ignoring everything', {}, { ignore: ['x'] }, /no column left/],
  ['two kinds at once', {}, { numeric: ['x'], categorical: ['x'] }, /both --numeric and/],
  ['two splits', {}, { 'split-by-time': 'x', 'split-by-group': 'x' }, /only one of/],
  ['a split by the target', {}, { 'split-by-group': 'y' }, /'y' is the target/],
  ['few groups', { g: (row) => row % 4 }, { 'split-by-group': 'g' }, /5 or more .* has 4/],
  ['words for times', { t: (row) => `t${row}` }, { 'split-by-time': 't' }, /row 2.*not a date/],
  ['a constant target', { y: () => 1 }, {}, /nothing to predict/],
  ['too few rows', { y: (row) => (row < 19 ? row : '') }, {}, /at least 20 rows .* got 19/],
  ['a class for each row', { y: (row) => `n${row}` }, {}, /200 different values in 200 rows/],
  ['words to regress on', { y: (row) => 'ab'[row % 2] }, { task: 'regression' }, /row 2.*got 'a'/],
])('refuses %s', (_, columns, options, message) => {
  expect(() => load(columns, options)).toThrow(InputError);
  expect(() => load(columns, options)).toThrow(message);
});
