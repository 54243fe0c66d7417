import { expect, test } from 'vitest';
import { readNewRows } from '../../../tuners/table/new-rows.js';
import { fitInput } from '../../../tuners/table/preprocessing.js';
import { parseText } from '../../files/csv/parse.js';
import { csvOf, datasetIn, day } from './tables.js';

/** Reads `text` as a model of `csv` would, after a trip through JSON. */
function read(csv, text, options) {
  const { features, rows, target, reading } = datasetIn(csv, options);
  const inputs = features.map((column) => fitInput(column, rows));
  const saved = JSON.parse(JSON.stringify({ inputs, output: { name: target.name }, ...reading }));
  const table = parseText(text, { header: !reading.unnamedColumns, keepEmpty: true });
  const { columns, warnings } = readNewRows(table, saved, {});
  return { values: columns.map(({ values }) => [...values]), warnings };
}
const of = (x) => csvOf(300, { x, y: (row) => row % 2 });

test('reads numbers, dates and gaps as the training file was read', () => {
  const commas = of((row) => `"1,${100 + row}"`);
  expect(read(commas, 'id,x\na,"1,250"', { decimal: ',' }).values).toEqual([[1.25]]);
  expect(read(commas, 'id,x\na,"1,250"').values).toEqual([[1250]]);
  const dayFirst = of((row) => day(row).split('-').reverse().join('/'));
  expect(read(dayFirst, 'x\n01/02/2022').values).toEqual([[Date.UTC(2022, 1, 1) / 86_400_000]]);
  const regions = of((row) => ['EU', 'NA'][row % 2]);
  expect(read(regions, 'x\nNA', { 'not-missing': ['NA'] })).toEqual({
    values: [[0]],
    warnings: [],
  });
});

test.each([
  [
    'a percentage with no sign',
    (row) => `${row / 10}%`,
    '35%\n12.5',
    /row 3.*'12.5' is far outside .* 0 to 0.299,/,
  ],
  ['a date years later', day, '2022-12-01\n2030-01-01', /row 3.* 2022-01-01 to 2022-10-27/],
  [
    'a new category among many',
    (row) => `s${row % 140}`,
    's139\nnew',
    /row 3.*'new' did not occur/,
  ],
  ['an empty row', (row) => row / 7, '1\n\n2', /row 3.*missing, which it never was/],
])('warns of %s, and of nothing else', (_, x, cells, warning) => {
  const { values, warnings } = read(of(x), `x\n${cells}\n`);
  expect(values[0]).toHaveLength(cells.split('\n').length);
  expect(warnings).toEqual([expect.stringMatching(warning)]);
  expect(warnings[0]).not.toMatch(/cells in all/);
});

test('with no header, takes the columns by position, with or without the target', () => {
  const columns = { a: (row) => row / 7, y: (row) => 'ab'[row % 2], b: (row) => row / 3 };
  const bare = (text) => read(csvOf(40, columns).replace(/.*\n/, ''), text, { target: '2' });
  for (const text of ['1.5,a,2.5', '1.5,,2.5', '1.5 2.5']) {
    expect(bare(text)).toEqual({ values: [[1.5], [2.5]], warnings: [] });
  }
  expect(bare(',,\n1.5,a,2.5').values[0]).toEqual([NaN, 1.5]);
  expect(bare('\n1.5,a,2.5').warnings).toEqual(['Skipped row 1 as empty.']);
  expect(bare('sep=;\n1.5;a;2.5')).toEqual({ values: [[1.5], [2.5]], warnings: [] });
  expect(() => bare('1,a,2,3')).toThrow(/the 3 columns .* all but the target \(column 2\).* has 4/);
});
