import { randomBytes } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { strToU8, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { scanNumbers, settleNumbers } from '../../src/files/csv/numbers.js';
import { readTable } from '../../src/files/read-table.js';
import { InputError } from '../../src/input/errors.js';
import { scratchFiles } from '../scratch.js';
import { content } from './csv/parse.js';

const save = scratchFiles();
const read = (bytes, options) => readTable(save(bytes, 'data'), options);

/** An .xlsx file of these sheets' rows. `{ days }` is a number that is formatted as a date. */
function workbook(sheets, extraRows = '') {
  const cell = (value, column, row) => {
    const at = `r="${'ABC'[column]}${row + 1}"`;
    if (value === null) return '';
    if (typeof value === 'string') return `<c ${at} t="inlineStr"><is><t>${value}</t></is></c>`;
    return `<c ${at} s="${value.days ? 1 : 0}"><v>${value.days ?? value}</v></c>`;
  };
  const rowOf = (cells, row) =>
    `<row r="${row + 1}">${cells.map((value, column) => cell(value, column, row)).join('')}</row>`;
  const names = Object.keys(sheets);
  const type = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
  const link = (id, kind) => `<Relationship Id="${id}" Type="${type}/${kind}" Target="${id}.xml"/>`;
  const listed = names.map((name, at) => `<sheet name="${name}" sheetId="${at}" r:id="${name}"/>`);
  const links = [...names.map((name) => link(name, 'worksheet')), link('styles', 'styles')];
  const parts = [
    ['workbook.xml', `<workbook xmlns:r="${type}"><sheets>${listed.join('')}</sheets></workbook>`],
    ['_rels/workbook.xml.rels', `<Relationships>${links.join('')}</Relationships>`],
    [
      'styles.xml',
      '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>',
    ],
    ...names.map((name) => [
      `${name}.xml`,
      `<worksheet><sheetData>${sheets[name].map(rowOf).join('')}${extraRows}</sheetData></worksheet>`,
    ]),
  ];
  const files = parts.map(([name, xml]) => [`xl/${name}`, strToU8(xml)]);
  return Buffer.from(zipSync(Object.fromEntries(files)));
}

const names = ['kind', 'size'];
const rows = [
  ['cat', 1.5],
  ['dog', null],
  ['cat', 22],
];
const records = rows.map(([kind, size]) => ({ kind, size }));
const lists = { kind: ['cat', 'dog', 'cat'], size: [1.5, null, 22] };
const lines = (values) => values.map((value) => `${JSON.stringify(value)}\n`).join('');

test.each([
  ['gzip', gzipSync('kind,size\ncat,1.5\ndog,\ncat,22\n')],
  ['a workbook', workbook({ Pets: [names, ...rows] })],
  ['a workbook with a title', workbook({ Pets: [['Pets'], [], names, ...rows] })],
  ['a list of objects', JSON.stringify(records, null, 2)],
  ['a list in a wrapper', JSON.stringify({ count: 3, pets: records })],
  ['a list of lists', JSON.stringify([names, ...rows])],
  ['a list for each column', JSON.stringify(lists)],
  ["pandas' columns", JSON.stringify({ kind: { ...lists.kind }, size: { ...lists.size } })],
  ["pandas' index", JSON.stringify({ ...records })],
  ["pandas' split", JSON.stringify({ columns: names, index: [0, 1, 2], data: rows })],
  ['JSON Lines', lines(records)],
  ['JSON Lines with a key left out', lines(records).replace(',"size":null', '')],
  ['JSON Lines with a comment', lines(records).replace('\n', '\n// Dogs\n')],
  ['gzipped JSON Lines', gzipSync(lines(records))],
])('reads %s, whatever the file is called', async (_, bytes) => {
  expect(content(await read(bytes))).toEqual([
    ['kind', 'cat', 'dog', 'cat'],
    ['size', '1.5', '', '22'],
  ]);
});

test('flattens nested objects, and keeps every digit of a long ID', async () => {
  const table = await read('{"id": 12345678901234567891, "size": {"w": 0.12345678901234567}}');
  expect(content(table)).toEqual([
    ['id', '12345678901234567891'],
    ['size.w', '0.12345678901234566'],
  ]);
});

test.each([
  ['JSON', '[{"a": 1.234}]'],
  ['a workbook', workbook({ S: [['a'], [1.234]] })],
])('reads a number in %s as it is, under any decimal mark', async (_, bytes) => {
  const table = await read(bytes);
  const scan = scanNumbers(table.columns[0].cells());
  settleNumbers(table, new Map([[table.columns[0], scan]]), ',');
  expect(scan.values[0]).toBe(1.234);
});

test("reads a workbook's dates and times", async () => {
  const when = [45_322, 45_322 + 1 / 3, 0.75].map((days) => [{ days }]);
  const table = await read(workbook({ S: [['when'], ...when] }));
  expect(table.columns[0].cells()).toEqual(['2024-01-31', '2024-01-31 08:00:00', '18:00:00']);
});

test('reads the sheet that has the expected names, and says when there was a choice', async () => {
  const bytes = workbook({ About: [['Read me']], A: [names, ...rows], B: [names, rows[0]] });
  const table = await read(bytes, { expected: ['Size'] });
  expect([table.format, table.rowCount]).toEqual(["sheet 'A'", 3]);
  expect(table.notes).toEqual([expect.stringMatching(/only the sheet 'A'/)]);
});

/** A workbook whose index says that its sheet unpacks to 260 MB, as 300 kB could. */
function swollen() {
  const bytes = workbook({ S: [names] }, `<!--${randomBytes(300_000).toString('hex')}-->`);
  bytes.writeUInt32LE(260e6, bytes.lastIndexOf('PK\x01\x02') + 24);
  return bytes;
}
const farCell = '<row r="1000000"><c r="XFD1000000"><v>1</v></c></row>';

test.each([
  [
    'a gzip that unpacks past the limit',
    Buffer.concat(Array(251).fill(gzipSync(Buffer.alloc(1e6)))),
    /unpacks to more than the limit of 250 MB/,
  ],
  ['a workbook that does', swollen(), /unpacks to more than the limit/],
  ['a stray cell far away', workbook({ S: [names] }, farCell), /16,384,000,000 cells/],
  ['a cut gzip', gzipSync('a,b\n1,2\n').subarray(0, 15), /cannot be unpacked/],
  ['a cut workbook', workbook({ S: [names] }).subarray(0, 200), /cannot be read as a workbook/],
  ['another zip', zipSync({ 'a.csv': strToU8('a') }), /no \.xlsx workbook/],
  ['a cut line of JSON', `${lines(records)}{"kind": "c`, /line 4: this is not valid JSON/],
  ['an entry that is no object', '[{"a": 1}, 2]', /entry 2: expected an object/],
  ['an empty list', '[]', /is empty/],
])('refuses %s', async (_, bytes, message) => {
  const error = await read(bytes).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});
