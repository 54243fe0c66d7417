import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readings, scanNumbers, settleNumbers } from '../../../src/files/csv/numbers.js';
import { parseText } from './parse.js';

function numbers(text, stated, earlier) {
  const table = parseText(text);
  const scans = new Map(table.columns.map((column) => [column, scanNumbers(column.cells())]));
  settleNumbers(table, scans, stated, new Map(table.columns.map((column) => [column, earlier])));
  return [...scans.values()].map((scan) => [...scan.values]);
}

test.each([
  ['1,234,567.5', '.', 1234567.5],
  ['1.234.567,5', ',', 1234567.5],
  ['12,34,567', '.', 1234567],
  ['1 234,5', ',', 1234.5],
  ['1\u202F234', ',', 1234],
  ['1’234.5', '.', 1234.5],
  ['−1,5E-03', ',', -0.0015],
  ['-$1,200', '.', -1200],
  ['3,50 €', ',', 3.5],
  ['(12.5)', '.', -12.5],
  ['12,5-', ',', -12.5],
  [' $-   ', '.', 0],
  ['- €', ',', 0],
  ['7.1%', '.', 0.071],
  ['１２', '.', 12],
  ['1,23', '.', NaN],
  ['01.02.2024', ',', NaN],
  ['0x10', '.', NaN],
  ['2²', '.', NaN],
  ['1e999', '.', NaN],
  ['', '.', NaN],
])('%j with the mark %j is %d', (cell, mark, value) => {
  expect(readings(cell)[mark === '.' ? 0 : 1]).toBe(value);
});

test('reads numbers as any of these locales print them', () => {
  const locale = fc.constantFrom('en-US', 'en-IN', 'de-DE', 'de-CH', 'fr-FR', 'sv-SE');
  fc.assert(
    fc.property(fc.array(fc.integer()), locale, (wholes, name) => {
      const values = [0.5, ...wholes.map((whole, index) => whole / 10 ** (index % 4))];
      const rows = values.map((value) => `${value.toLocaleString(name)};0\n`);
      expect(numbers(`a;b\n${rows.join('')}`)[0]).toEqual(values);
    }),
  );
});

test('tells gaps from text', () => {
  const cells = ['1', 'NA', 'N/A', ' ? ', '', '-', 'n.d.', 'oops'];
  expect(scanNumbers(cells).text).toEqual([6, 7]);
  expect(scanNumbers(cells, new Set(['n.d.', '1']))).toMatchObject({
    text: [7],
    values: new Float64Array(8).fill(NaN),
  });
});

test('settles 3.750 by its column, then by the other columns, then by the delimiter', () => {
  expect(numbers('a;b\n3.750;1,5\n0.25;2\n')[0]).toEqual([3.75, 0.25]);
  expect(numbers('a;b\n3.750;1,5\n4.000;2\n')[0]).toEqual([3750, 4000]);
  expect(numbers('a,b\n"3,750",1\n4.125,2\n')[0]).toEqual([3750, 4.125]);
});

test('asks when nothing settles it, and takes the answer', () => {
  const text = 'a;b\n950;1\n3,750;2\n';
  expect(() => numbers(text)).toThrow(/row 3, column 'a': '3,750' is 3750 .* 3.75 .*--decimal/);
  expect(numbers(text, '.')[0]).toEqual([950, 3750]);
  expect(numbers(text, ',')[0]).toEqual([950, 3.75]);
});

test("takes an earlier file's mark, unless this one shows or is said to have another", () => {
  expect(numbers('a,b\n"1,250",1\n', undefined, ',')[0]).toEqual([1.25]);
  expect(numbers('a,b\n"1,250",1\n', '.', ',')[0]).toEqual([1250]);
  expect(numbers('a,b\n"1,250",1.5\n', undefined, ',')[0]).toEqual([1250]);
});
