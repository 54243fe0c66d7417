import type { DecimalMark } from '../../src/files/csv/numbers.js';
import type { Table } from '../../src/files/csv/table.js';
import { readTable } from '../../src/files/read-table.js';
import { likeliest } from '../tfjs/class-scores.js';
import { chooseBackend } from '../tfjs/node.js';
import { runNetwork } from './network.js';
import { readNewRows } from './new-rows.js';
import type { Output } from './preprocessing.js';
import { loadTableModel, readPreprocessing } from './saved.js';
import { outputCount } from './scores.js';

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
  const table = await readTable(file, {
    expected: inputs.map(({ name }) => name),
    header: preprocessing.unnamedColumns === undefined,
    keepEmpty: true,
  });
  const { columns, warnings } = readNewRows(table, preprocessing, options);

  await chooseBackend({ quiet: true });
  const model = await loadTableModel(folder, preprocessing);
  const all = Array.from({ length: table.rowCount }, (_, row) => row);
  const outputs = runNetwork(model, inputs, columns, all);
  model.dispose();
  const width = outputCount(output);
  const rows = all.map((row) => decode(output, outputs.subarray(row * width, (row + 1) * width)));
  return { table, output, rows, warnings };
}

function decode(output: Output, values: Float32Array): Predictions['rows'][number] {
  if (output.task === 'classification') {
    const probabilities = Array.from(values, (value) => Number(value.toFixed(DIGITS - 1)));
    return { prediction: output.classes[likeliest(values, values.length)[0]], probabilities };
  }
  const { center, scale } = output;
  const digits = DIGITS + Math.max(0, Math.ceil(Math.log10(Math.abs(center) / scale)));
  return { prediction: Number((center + scale * values[0]).toPrecision(Math.min(17, digits))) };
}
