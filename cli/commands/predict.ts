import { csvFile, csvLine, defuse } from '../../src/study/exchange/cell.js';
import { plain } from '../../src/terminal/format.js';
import type { Predictions } from '../../tuners/table/predict.js';
import { defineCommand } from '../command.js';
import { decimalFlag, missingFlag } from '../file-flags.js';
import { list } from '../flag.js';
import { print, printJson, warn } from '../output/streams.js';
import { jsonFlag } from '../study-flags.js';

export default defineCommand({
  usage: 'predict <folder> <file>',
  describe: "Predict new rows with a model that 'tune DATA.csv --save' wrote",
  operands: { folder: 'The saved model', file: 'A table with the columns that it was trained on' },
  flags: {
    keep: list('A column to copy to the output, such as an ID; repeatable'),
    ...missingFlag,
    ...decimalFlag,
    ...jsonFlag,
  },
  examples: [
    ['stosoo predict model new.csv', 'Print a CSV with a prediction for each row'],
    ['stosoo predict model new.csv --keep id > out.csv', "Put each row's id beside its prediction"],
  ],
  async run(args, [folder, file]) {
    const { predict } = await import('../../tuners/table/predict.js');
    const predictions = await predict(folder, file, args);
    for (const warning of predictions.warnings) warn(plain(warning));
    const kept = predictions.table
      .getAll(args.keep, '--keep')
      .map((column): Kept => [column.name, column.cells()]);
    if (args.json) printJson(toJson(predictions, kept));
    else print(toCsv(predictions, kept).slice(0, -1));
  },
});

type Kept = [name: string, cells: string[]];

function toCsv({ output, rows }: Predictions, kept: Kept[]): string {
  const classes = output.task === 'classification' ? output.classes : [];
  const names = kept.map(([name]) => name);
  const header = [
    ...names,
    names.includes(output.name) ? `predicted_${output.name}` : output.name,
    ...classes.map((label) => `probability_${label}`),
  ];
  const body = rows.map(({ prediction, probabilities = [] }, row) =>
    [...kept.map(([, cells]) => cells[row]), prediction, ...probabilities].map(String),
  );
  return csvFile([header, ...body].map((cells) => csvLine(cells.map(defuse))));
}

function toJson({ output, rows }: Predictions, kept: Kept[]) {
  const classes = output.task === 'classification' ? output.classes : [];
  return rows.map(({ prediction, probabilities }, row) => ({
    ...(kept.length > 0 && {
      row: Object.fromEntries(kept.map(([name, cells]) => [name, cells[row]])),
    }),
    prediction,
    probabilities:
      probabilities && Object.fromEntries(classes.map((label, at) => [label, probabilities[at]])),
  }));
}
