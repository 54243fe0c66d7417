import { unzipSync } from 'fflate';
import readSheets from 'read-excel-file/universal';
import { InputError, messageOf, show } from '../input/errors.js';
import type { TableOptions } from './csv/fill.js';
import { SAMPLE_ROWS } from './csv/header.js';
import { nameKey } from './csv/names.js';
import { Table } from './csv/table.js';
import { fillFromGrid } from './grid.js';
import { checkLimit, MAX_BYTES, MAX_CELLS, tooLargeUnpacked } from './limits.js';

/** The address of a cell that holds something. */
const FILLED_CELL = /<(?:\w+:)?c [^>]*?\br=["']([A-Z]+)(\d+)["'][^>]*(?<!\/)>/g;

/** Reads an .xlsx file: the sheet that has most of the expected names, or else the first. */
export async function parseWorkbook(file: string, bytes: Buffer, options: TableOptions) {
  const sheets = (await sheetsOf(file, bytes)).filter(({ data }) => data.length > 0);
  if (sheets.length === 0) throw new InputError(`${file} is empty.`);
  const matches = sheets.map(({ data }) => {
    const cells = data.slice(0, SAMPLE_ROWS).flat();
    const keys = new Set(cells.map((value) => nameKey(typeof value === 'string' ? value : '')));
    return (options.expected ?? []).filter((name) => keys.has(nameKey(name))).length;
  });
  const most = Math.max(...matches);
  const { sheet, data } = sheets[matches.indexOf(most)];

  const table = new Table(file, 'UTF-8', '');
  table.format = `sheet ${show(sheet)}`;
  if (matches.filter((count) => count === most).length > 1) {
    table.notes.push(
      `Read only the ${table.format} of ${file}. To read another, move it to the front.`,
    );
  }
  return fillFromGrid(table, data, options);
}

async function sheetsOf(file: string, bytes: Buffer) {
  try {
    checkSize(file, bytes);
    return await readSheets(new Uint8Array(bytes).buffer);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `${file} cannot be read as a workbook (${messageOf(error)}). Save it again, or as CSV.`,
    );
  }
}

/** The archive's index gives each part's size, and fflate unpacks no more of it than that. */
function checkSize(file: string, bytes: Buffer): void {
  const names: string[] = [];
  let total = 0;
  unzipSync(bytes, {
    filter({ name, originalSize }) {
      names.push(name);
      total += originalSize;
      return false;
    },
  });
  if (!names.includes('xl/workbook.xml')) {
    throw new InputError(
      `${file} is a zip archive, but no .xlsx workbook. Unpack it, or save the sheet as CSV.`,
    );
  }
  if (total > MAX_BYTES) throw tooLargeUnpacked(file);

  // The reader fills in every empty cell, up to the farthest one that holds something.
  const parts = unzipSync(bytes, { filter: ({ name }) => name.endsWith('.xml') });
  const cells = Object.values(parts).reduce((sum, xml) => sum + extentOf(xml), 0);
  checkLimit(file, cells, MAX_CELLS, 'cells, empty ones included');
}

function extentOf(xml: Uint8Array): number {
  let [rows, columns] = [0, 0];
  for (const [, letters, row] of new TextDecoder().decode(xml).matchAll(FILLED_CELL)) {
    const column = [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0);
    [rows, columns] = [Math.max(rows, Number(row)), Math.max(columns, column)];
  }
  return rows * columns;
}
