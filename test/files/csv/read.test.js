import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../src/input/errors.js';
import { csvFile, csvLine } from '../../../src/study/exchange/cell.js';
import { content, parseText } from './parse.js';

const read = (text, expected) => content(parseText(text, { expected }));

const clean = 'kind,size,place\ncat,1.5,in\ndog,22,out\ncat,3,\n';
const columns = [
  ['kind', 'cat', 'dog', 'cat'],
  ['size', '1.5', '22', '3'],
  ['place', 'in', 'out', ''],
];

describe.each([[[]], [['SIZE']]])('expecting the names %j', (expected) => {
  test.each([
    ['the clean file', clean],
    ['semicolons', clean.replaceAll(',', ';')],
    ['tabs', clean.replaceAll(',', '\t')],
    ['bars', clean.replaceAll(',', '|')],
    ['a declared delimiter', `sep=:\n${clean.replaceAll(',', ':')}`],
    ['CRLF', clean.replaceAll('\n', '\r\n')],
    ['CR', clean.replaceAll('\n', '\r')],
    ['mixed line ends', clean.replace('\n', '\r\n').replace('out\n', 'out\r')],
    ['no last line end', clean.trimEnd()],
    ['empty rows', `\n\n${clean.replace('dog', '  \n,,\n\ndog')},,\n\n`],
    ['stray spaces', clean.replaceAll(',', ' ,\u00A0 ')],
    ['quotes and spaces', clean.replace(/[^,\n]+/g, ' "$&" ')],
    ['a title', `Pets\n\n${clean}`],
    ['a title with a comma', `Pets, by size\n${clean}`],
    ['a title with many commas', `Pets, by kind, size, and so on, 2024\n${clean}`],
    ['a title with a quotation', `"Pets" of the year\n${clean}`],
    ['a title that a spreadsheet padded', `Pets,,\n,,\n${clean}`],
    ['export details', `Exported,today,\nRows,3,\n\n${clean}`],
    ['a title above semicolons', `Pets, 2024\n${clean.replaceAll(',', ';')}`],
    ['a footer', `${clean}\nSource: a survey\nAll rights reserved,,\n`],
    ['a row of totals', `${clean}Total,26.5,\n`],
    ['a repeated header', clean.replace('dog', 'kind,size,place\ndog')],
    ['a delimiter after every row', clean.replaceAll('\n', ',\n')],
    ['a delimiter after the data rows only', clean.replaceAll('\n', ',\n').replace(',\n', '\n')],
    ['an empty column at the left', clean.replace(/^./gm, ',$&')],
  ])('reads %s', (_, text) => {
    expect(read(text, expected)).toEqual(columns);
  });
});

test('does not take decimal commas for delimiters, or lists for semicolons', () => {
  expect(read('a, mm;b\n1,5;2\n3,5;4\n')).toEqual([
    ['a, mm', '1,5', '3,5'],
    ['b', '2', '4'],
  ]);
  expect(read('in;1,5;cat\nout;2,5;dog\n')[1]).toEqual(['column 2', '1,5', '2,5']);
  expect(read('tags,b\nx;y,2\ny;z,4\n')[0]).toEqual(['tags', 'x;y', 'y;z']);
  expect(read('size\n1,5\n2,5\n', ['size'])).toEqual([['size', '1,5', '2,5']]);
});

test('keeps inch marks, numbers as names, and an unnamed column that has values', () => {
  expect(read(',0,1\n0,5\'11",2\n1,6\'2",3\n')).toEqual([
    ['column 1', '0', '1'],
    ['0', '5\'11"', '6\'2"'],
    ['1', '2', '3'],
  ]);
});

test.each([
  ['single spaces', 'kind size\n"big cat" 1.5\ndog 22\n'],
  ['aligned columns', '  kind        size  \r\n  "big cat"    1.5\r\n  dog           22\r\n'],
  ['spaces and tabs', 'kind \t size\n"big cat"\t1.5\ndog 22\n'],
  ['tabs, with spaces in the cells', 'kind\tsize\nbig cat\t1.5\ndog\t22\n'],
])('reads %s', (_, text) => {
  expect(read(text)).toEqual([
    ['kind', 'big cat', 'dog'],
    ['size', '1.5', '22'],
  ]);
});

test('takes spaces for the delimiter when nothing else explains the numbers', () => {
  expect(read('1,5 2,5\n3,5 4,5\n')[1]).toEqual(['column 2', '2,5', '4,5']);
  expect(read('18.0  8\t"a b"\n15.0  6\t"c d"\n')[1]).toEqual(['column 2', '8', '6']);
  expect(read('size mm\tb\n12 mm\t3\n14 mm\t4\n')[0]).toEqual(['size mm', '12 mm', '14 mm']);
});

describe('the header', () => {
  const body = (line) => Array.from({ length: 30 }, (_, row) => `${line(row)}\n`).join('');
  const pets = body((row) => [5 + row / 10, row % 7, row < 10 ? 'cat' : 'dog']);
  const words = body((row) => ['ab'[row % 2], 'xyz'[row % 3], row < 10 ? 'cat' : 'dog']);
  const counts = body((row) => [row % 5, row % 3, 10 * (row % 2)]);

  test.each([
    ['words above numbers', `length,width,kind\n${pets}`],
    ['words above other words', `cap,stem,kind\n${words}`],
    ['a name that is also a value', `length,width,cat\n${pets}`],
    ["pandas' numbers", `0,1,2\n${counts}`],
    ['years', `land,2023,2024\n${body((row) => [`land ${row}`, 100 * row, 90 * row])}`],
    ['wavelengths', `400,415,kind\n${pets}`],
  ])('is found in %s, wherever an expected name stands', (_, text) => {
    for (const expected of [[], ['dog'], ['2']]) {
      const table = parseText(text, { expected });
      expect([table.hasHeader, table.rowCount, table.notes]).toEqual([true, 30, []]);
    }
  });

  test.each([
    ['numbers and a class', pets],
    ['words alone', words],
    ['whole numbers', counts],
    ['a gap in the first row', pets.replace('5,0,cat', '5,?,cat')],
    ['an empty last cell in the first row', pets.replace('5,0,cat', '5,0,')],
    ['a rare class in the first row', pets.replace('cat', 'bird')],
  ])('is absent from %s', (_, text) => {
    const table = parseText(text, { expected: ['cat', '3'] });
    expect([table.hasHeader, table.rowCount, table.notes]).toEqual([false, 30, []]);
    expect(table.find('3')).toBe(table.columns[2]);
  });

  test('is not replaced by a value, whose column is named instead', () => {
    const ask = (text) => () => parseText(text, { expected: ['dog'] }).get('dog', '--target');
    expect(ask(`a,b,kind\n${pets}`)).toThrow(/no column 'dog'. It is a value of 'kind'/);
    expect(ask(pets)).toThrow(/has no header: row 1 looks like data.* position, from 1 to 3/);
  });
});

test('says which rows it passes over', () => {
  const middle = clean.replace('dog', ',,\nkind,size,place\ndog') + 'cat,4,in\n'.repeat(10);
  expect(parseText(`Pets\n2024\n${middle}\n${'Source: a survey\n'.repeat(7)}`).notes).toEqual([
    "Skipped row 1 and 1 more as a title: 'Pets'.",
    "Skipped row 6 as a repeat of the header: 'kind size place'.",
    'Skipped row 5 as empty.',
    "Skipped row 20 and 6 more as a footer: 'Source: a survey'.",
  ]);
});

test.each([
  ['empty cells', 'a,b\n,\n1,2\n,\n\n', ['', '1', '']],
  ['blank lines in a lone column', 'a\n1\n\n2\n""\n\n', ['1', '', '2', '']],
])('keeps rows of %s on request', (_, text, cells) => {
  const table = parseText(text, { expected: ['a'], header: true, keepEmpty: true });
  expect(table.columns[0].cells()).toEqual(cells);
});

test('reads back any cells that were written', () => {
  const cell = fc.string({ unit: fc.constantFrom(...'a1,;\t"\r\n é') });
  const rows = fc.array(fc.tuple(cell, cell), { minLength: 1 });
  fc.assert(
    fc.property(rows, fc.constantFrom(',', ';', '\t'), (pairs, delimiter) => {
      const all = [['x', 'y', 'z'], ...pairs.map((pair) => [...pair, 'end'])];
      const text = csvFile(all.map((row) => csvLine(row, delimiter)));
      expect(read(text, ['z'])).toEqual([0, 1, 2].map((at) => all.map((row) => row[at])));
    }),
  );
});

test('keeps every row of a long file, in order', () => {
  const numbers = Array.from({ length: 1500 }, (_, index) => String(index));
  expect(read(`n,m\n${numbers.map((n) => `${n},\n`).join('')}`)).toEqual([
    ['n', ...numbers],
    ['m', ...numbers.map(() => '')],
  ]);
});

test('numbers rows as a spreadsheet does, and gives the line where that differs', () => {
  const table = parseText('Title\r\n\r\na,b\r\n1,"two\r\nlines"\r\n\r\n3,4\r\n');
  expect([table.row(0), table.row(1)]).toEqual(['row 4', 'row 6 (line 7)']);
});

test('finds a column however its name is typed, and lists the columns otherwise', () => {
  const table = parseText('Body Mass (g),x,X,Größe\n1,2,3,4\n');
  expect(table.find('body_mass_g').name).toBe('Body Mass (g)');
  expect(table.find('GRÖßE'.normalize('NFD')).name).toBe('Größe');
  expect(table.find('X').cells()).toEqual(['3']);
  expect(() => table.find('x_')).toThrow(/could mean 'x' or 'X'/);
  expect(() => table.get('colour', '--target')).toThrow(/are: Body Mass \(g\), x, X, Größe\./);
});

test.each([
  ['an empty file', ' \n', /is empty/],
  ['a short row', clean.replace('22,out', '22'), /row 3, column 'place': the row has 2 cells/],
  ['a long row', clean.replace('22', '2,200'), /row 3, column 4: .* Put quotes around/],
  ['a header that lacks a name', 'a,b\nx,1,2\ny,3,4\nz,5,6\n', /row 2, column 3: .*header has 2/],
  ['a remark inside the table', clean.replace('dog', 'Dogs\ndog'), /row 3, column 'size'/],
  ['an open quote', clean.replace('out', '"out'), /row 3, column 3: a quote opens/],
  ['a quote that swallows rows', 'a,b\n1,"x\n2,y\n3,"z"\n4,w\n', /row 2, column 2: a quote/],
  ['a repeated name', 'a,b,a\n1,2,3\n', /columns 1 and 3 are both called 'a'/],
  ['too many lines', '1\n'.repeat(2_000_001), /2,000,001 lines, and the limit is 2,000,000/],
  ['too many columns', `${'a,'.repeat(10_000)}a\n`, /10,001 columns, and the limit is 10,000/],
])('refuses %s', (_, text, message) => {
  expect(() => read(text)).toThrow(InputError);
  expect(() => read(text)).toThrow(message);
});
