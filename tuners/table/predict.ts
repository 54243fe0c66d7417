import { type DecimalMark, type NumberScan, settleNumbers } from '../../src/files/csv/numbers.js';
import { readCsv } from '../../src/files/csv/read.js';
import type { Column, Table } from '../../src/files/csv/table.js';
import { InputError, show } from '../../src/input/errors.js';
import { chooseBackend } from '../tfjs/node.js';
import { runNetwork } from './network.js';
import { type Input, MAX_LABELS, type Output, slotsOf } from './preprocessing.js';
import { loadTableModel, readPreprocessing } from './saved.js';
import { likeliest, outputCount } from './scores.js';
import { present, readCategories, scanWithUnit, type Values } from './values.js';

export interface Predictions {
  table: Table;
  output: Output;
  /** For each row of the table: a number, or a class with every class's probability. */
  rows: { prediction: string | number; probabilities?: number[] }[];
  warnings: string[];
}

/** A network computes in single precision, so further digits would be noise. */
const DIGITS = 7;

/** Runs the model that `--save` wrote on the rows of a file. Other columns are passed over. */
export async function predict(
  folder: string,
  file: string,
  options: { missing?: readonly string[]; decimal?: DecimalMark } = {},
): Promise<Predictions> {
  const preprocessing = readPreprocessing(folder);
  const { inputs, output } = preprocessing;
  const table = readCsv(
    file,
    inputs.map(({ name }) => name),
  );
  const gaps = new Set([...preprocessing.missing, ...(options.missing ?? [])]);
  const reading = { table, gaps, scans: new Map<Column, NumberScan>(), warnings: [...table.notes] };
  const columns = inputs.map((input) => readInput(input, reading));
  if (table.rowCount === 0) throw new InputError(`${file} has no rows below its header.`);
  settleNumbers(table, reading.scans, options.decimal);
  reading.warnings.push(
    ...inputs.flatMap((input, at) => unforeseenGaps(table, input, columns[at])),
  );

  await chooseBackend({ quiet: true });
  const model = await loadTableModel(folder, preprocessing);
  const all = Array.from({ length: table.rowCount }, (_, row) => row);
  const outputs = runNetwork(model, inputs, columns, all);
  model.dispose();
  const width = outputCount(output);
  const rows = all.map((row) => decode(output, outputs.subarray(row * width, (row + 1) * width)));
  return { table, output, rows, warnings: reading.warnings };
}

interface Reading {
  table: Table;
  gaps: ReadonlySet<string>;
  scans: Map<Column, NumberScan>;
  warnings: string[];
}

/** Reads a column as the kind that it was in training, whatever it looks like here. */
function readInput(input: Input, { table, gaps, scans, warnings }: Reading): Values {
  const { name } = input;
  const column = table.get(name, 'The model needs every column that it was trained on');
  const cells = column.cells();
  if (input.kind === 'number') {
    const scan = scanWithUnit(cells, gaps, input.unit);
    scans.set(column, scan);
    if (scan.text.length === 0) return { kind: 'number', name, values: scan.values };
    const text = show(cells[scan.text[0]]);
    throw new InputError(
      `${table.place(scan.text[0], column)}: the model needs a number here, got ${text}. ` +
        `Correct it, or add --missing ${text} if it marks a gap.`,
    );
  }
  const categories = readCategories(name, cells, { gaps, exact: input.exact });
  const slots = slotsOf(input, categories);
  const unknown = [...cells.keys()].filter((row) => slots[categories.values[row]] === -1);
  if (unknown.length > 0 && input.labels.length < MAX_LABELS) {
    const others = unknown.length > 1 ? `, as do ${unknown.length - 1} more of its cells` : '';
    warnings.push(
      `${table.place(unknown[0], column)}: ${show(cells[unknown[0]])} did not occur in training, ` +
        `so it counts as none of the column's categories${others}.`,
    );
  }
  return categories;
}

/** The network has learnt what to make of a gap only where the training rows had some. */
function unforeseenGaps(table: Table, input: Input, { values }: Values): string[] {
  const gaps = values.length - present(values).length;
  if (gaps === 0 || input.marksGaps) return [];
  const filling = input.kind === 'number' ? 'the median' : "none of the column's categories";
  const others = gaps > 1 ? ` (${gaps} cells in all)` : '';
  return [
    `${table.place(values.findIndex(Number.isNaN), input)}: the value is missing, which it never ` +
      `was in training. It counts as ${filling}${others}.`,
  ];
}

function decode(output: Output, values: Float32Array): Predictions['rows'][number] {
  if (output.task === 'classification') {
    const probabilities = Array.from(values, (value) => Number(value.toFixed(DIGITS - 1)));
    return { prediction: output.classes[likeliest(values)], probabilities };
  }
  const { center, scale } = output;
  const digits = DIGITS + Math.max(0, Math.ceil(Math.log10(Math.abs(center) / scale)));
  return { prediction: Number((center + scale * values[0]).toPrecision(Math.min(17, digits))) };
}
