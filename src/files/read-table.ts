import { gunzipSync } from 'node:zlib';
import { InputError, messageOf } from '../input/errors.js';
import type { TableOptions } from './csv/fill.js';
import { parseDelimited } from './csv/read.js';
import type { Table } from './csv/table.js';
import { parseJsonTable } from './json-table.js';
import { JSON_START } from './json.js';
import { MAX_BYTES, tooLargeUnpacked } from './limits.js';
import { decodeText, readBytes } from './text.js';

const GZIP = '1f8b';
const ZIP = '504b0304';

/** Reads a table from delimited text, JSON or a workbook, gzipped or not. The content tells which. */
export async function readTable(file: string, options: TableOptions = {}): Promise<Table> {
  let bytes = readBytes(file, MAX_BYTES);
  if (bytes.toString('hex', 0, 2) === GZIP) bytes = gunzip(file, bytes);
  if (bytes.toString('hex', 0, 4) === ZIP) {
    return (await import('./workbook.js')).parseWorkbook(file, bytes, options);
  }
  const decoded = decodeText(bytes, file);
  const isJson = JSON_START.test(decoded.text) || /\.(jsonl?|ndjson)(\.gz)?$/i.test(file);
  return (isJson ? parseJsonTable : parseDelimited)(file, decoded, options);
}

function gunzip(file: string, bytes: Buffer): Buffer {
  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_BYTES });
  } catch (error) {
    if (error instanceof RangeError) throw tooLargeUnpacked(file);
    throw new InputError(`${file} cannot be unpacked (${messageOf(error)}). Get a fresh copy.`);
  }
}
