import { mkdtempSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, expect, test } from 'vitest';
import { InputError } from '../../src/input/errors.js';
import { MEGABYTE, readText } from '../../src/files/text.js';

const folder = mkdtempSync(join(tmpdir(), 'stosoo-text-'));
afterAll(() => rmSync(folder, { recursive: true }));

function read(bytes, maxBytes = MEGABYTE) {
  writeFileSync(join(folder, 'file'), bytes);
  return readText(join(folder, 'file'), maxBytes);
}

const text = 'café,“5 €”\r\n1,2\n';
const windows1252 = Buffer.from('caf\xe9,\x935 \x80\x94\r\n1,2\n', 'latin1');

test.each([
  ['UTF-8', Buffer.from(text)],
  ['UTF-8 with a mark', Buffer.from(`\uFEFF${text}`)],
  ['UTF-8 with two marks', Buffer.from(`\uFEFF\uFEFF${text}`)],
  ['UTF-8 ending in Ctrl-Z', Buffer.from(`${text}\x1a`)],
  ['UTF-16LE', Buffer.from(text, 'utf16le')],
  ['UTF-16LE with a mark', Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['UTF-16BE', Buffer.from(text, 'utf16le').swap16()],
  ['UTF-16BE with a mark', Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
  ['Windows-1252', windows1252],
])('reads %s', (_, bytes) => {
  expect(read(bytes)).toBe(text);
});

test('reads an empty file, and one exactly at the limit', () => {
  expect(read('')).toBe('');
  expect(read('x'.repeat(1000), 1000)).toHaveLength(1000);
});

test.each([
  ['a binary file', Buffer.from([1, 0, 0, 2, 0, 0, 0, 0]), /binary file/],
  ['Windows-1251', Buffer.from('a\n\xcc\xee\xf1\xea\xe2\xe0', 'latin1'), /line 2: .*as UTF-8/],
  ['a workbook', Buffer.from('PK\x03\x04...'), /Save the sheet as CSV/],
  ['a compressed file', gzipSync(text), /gzip/],
  ['mixed encodings', Buffer.concat([Buffer.from(text + text), windows1252]), /line 5: .*UTF-8/],
])('refuses %s', (_, bytes, message) => {
  expect(() => read(bytes)).toThrow(InputError);
  expect(() => read(bytes)).toThrow(message);
});

test('refuses a missing file and a folder', () => {
  expect(() => readText(join(folder, 'absent'), 1000)).toThrow(/absent: no such file/);
  expect(() => readText(folder, 1000)).toThrow(/is a folder/);
});

test('refuses a file past the limit by its size alone', () => {
  const path = join(folder, 'sparse');
  writeFileSync(path, '');
  truncateSync(path, 5000 * MEGABYTE);
  expect(() => readText(path, MEGABYTE)).toThrow(/has 5,000 MB, and the limit is 1 MB/);
});
