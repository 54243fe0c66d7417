import { isUtf8 } from 'node:buffer';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { InputError, messageOf } from '../input/errors.js';

export const MEGABYTE = 1_000_000;

export type Encoding = 'UTF-8' | 'UTF-16LE' | 'UTF-16BE' | 'Windows-1252';

/** How much of a file's start is enough to tell its kind, in bytes. */
const SAMPLE = 4096;

/** Files that people mistake for text, by their first bytes. */
const SIGNATURES: [hex: string, advice: string][] = [
  ['504b0304', 'is a workbook or a zip archive. Save the sheet as CSV, or unpack it.'],
  ['d0cf11e0', 'is an Office file. Save the sheet as CSV.'],
  ['1f8b', 'is compressed with gzip. Unpack it first.'],
  ['5041523115', 'is a Parquet file. Convert it to CSV.'],
  ['fffe0000', 'is in UTF-32. Save it as UTF-8.'],
  ['0000feff', 'is in UTF-32. Save it as UTF-8.'],
];

/**
 * Reads a text file as people save them: UTF-8 or UTF-16, with or without a byte-order mark, or
 * Windows-1252. The mark is dropped and line ends are left as they are. A file of more than
 * `maxBytes` is refused before it is read.
 */
export function readText(path: string, maxBytes: number): string {
  return decodeText(readBytes(path, maxBytes), path).text;
}

/** A file's bytes. Pipes such as /dev/stdin work too. */
export function readBytes(path: string, maxBytes: number): Buffer {
  let file: number | undefined;
  try {
    file = openSync(path, 'r');
    const stats = fstatSync(file);
    const size = stats.isFile() ? stats.size : 0;
    const bytes = size > maxBytes ? undefined : readUpTo(file, size, maxBytes);
    if (bytes) return bytes;
    const found = size > maxBytes ? `has ${showSize(size)}` : 'is too large';
    throw new InputError(`${path} ${found}, and the limit is ${showSize(maxBytes)}.`);
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(whyUnreadable(path, error));
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

/** Decodes the content of the file called `name`, and says which encoding it proved to be in. */
export function decodeText(bytes: Buffer, name: string): { text: string; encoding: Encoding } {
  const start = bytes.toString('hex', 0, 8);
  const signature = SIGNATURES.find(([hex]) => start.startsWith(hex));
  if (signature) throw new InputError(`${name} ${signature[1]}`);

  const encoding = utf16Order(bytes) ?? byteEncoding(bytes, name);
  // Unless it streams, Node 20 decodes Windows-1252 as Latin-1, which has no € or curly quotes.
  const decoded = new TextDecoder(encoding).decode(bytes, { stream: encoding === 'Windows-1252' });
  // A tool that keeps a mark may add its own, and DOS tools end a file with Ctrl-Z.
  const text = decoded.slice(
    decoded.startsWith('\uFEFF') ? 1 : 0,
    decoded.endsWith('\x1a') ? -1 : undefined,
  );
  if (text.includes('\0')) {
    throw new InputError(
      `${name} is a binary file, or is damaged: line ${lineOf(text, '\0')} holds a zero byte. ` +
        'Save it as UTF-8 text.',
    );
  }
  return { text, encoding };
}

/** Everything left in the file, or undefined once that passes `maxBytes`. */
function readUpTo(file: number, size: number, maxBytes: number): Buffer | undefined {
  // A pipe states no size, and a file may grow while it is read.
  let buffer = Buffer.allocUnsafe(Math.max(size + 1, 65_536));
  let length = 0;
  while (length <= maxBytes) {
    if (length === buffer.length) buffer = Buffer.concat([buffer], 2 * length);
    const count = readSync(file, buffer, length, buffer.length - length, null);
    if (count === 0) return buffer.subarray(0, length);
    length += count;
  }
  return undefined;
}

function whyUnreadable(path: string, error: unknown): string {
  switch ((error as NodeJS.ErrnoException).code) {
    case 'ENOENT':
    case 'ENOTDIR':
      return `${path}: no such file. Check the name and the current folder.`;
    case 'EISDIR':
      return `${path} is a folder. Name a file in it.`;
    case 'EACCES':
    case 'EPERM':
      return `${path} cannot be read: permission denied.`;
    case 'EBUSY':
      return `${path} is locked. Close the program that has it open.`;
    default:
      return `${path} cannot be read: ${messageOf(error)}`;
  }
}

function showSize(bytes: number): string {
  const [unit, scale] = bytes < MEGABYTE ? ['kB', 1000] : ['MB', MEGABYTE];
  return `${(Math.ceil((10 * bytes) / scale) / 10).toLocaleString('en')} ${unit}`;
}

/** Without a mark, UTF-16 shows by the zero that pads each digit, delimiter and line end. */
function utf16Order(bytes: Buffer): Encoding | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'UTF-16LE';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'UTF-16BE';
  const pairs = Math.min(bytes.length, SAMPLE) >> 1;
  let [little, big] = [0, 0];
  for (let pair = 0; pair < pairs; pair++) {
    if (bytes[2 * pair + 1] === 0) little++;
    if (bytes[2 * pair] === 0) big++;
  }
  if (Math.abs(little - big) <= pairs / 10) return undefined;
  return little > big ? 'UTF-16LE' : 'UTF-16BE';
}

/** Text that is not valid UTF-8 is Windows-1252, unless it is evidently something else. */
function byteEncoding(bytes: Buffer, name: string): Encoding {
  if (isUtf8(bytes)) return 'UTF-8';
  const text = bytes.toString('utf8');
  let [valid, invalid] = [0, 0];
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code === 0xfffd) invalid++;
    else if (code > 0x7f) valid++;
  }
  const damaged = valid >= invalid || text.startsWith('\uFEFF');
  if (!damaged && looksWestern(bytes)) return 'Windows-1252';
  throw new InputError(
    `${name}, line ${lineOf(text, '\uFFFD')}: the encoding is not UTF-8, UTF-16 or ` +
      'Windows-1252, or is a mix of them. Save the file as UTF-8.',
  );
}

/** Western accents stand among plain letters. Cyrillic and Asian code pages give runs of bytes. */
function looksWestern(bytes: Buffer): boolean {
  let [high, inRuns] = [0, 0];
  for (let index = 0; index < bytes.length; index++) {
    if (bytes[index] < 0x80) continue;
    high++;
    if (bytes[index + 1] >= 0x80 && bytes[index + 2] >= 0x80) inRuns++;
  }
  return inRuns < high / 4;
}

function lineOf(text: string, character: string): number {
  return text.slice(0, text.indexOf(character)).split(/\r\n?|\n/).length;
}
