// What `tune DATA.csv` says of the data before the trials.
import { count, formatNumber } from '../../src/report/format.js';
import { plain } from '../../src/terminal/format.js';
import { style } from '../../src/terminal/style.js';
import type { Dataset } from '../../tuners/table/dataset.js';
import { showSpan } from '../../tuners/table/dates.js';
import type { Plan } from '../../tuners/table/plan.js';
import { type Input, MAX_LABELS } from '../../tuners/table/preprocessing.js';
import { present, type Values } from '../../tuners/table/values.js';
import { formatTable } from '../output/table.js';

const COLUMNS_SHOWN = 40;
const LABELS_SHOWN = 5;

export function describeData(dataset: Dataset, plan: Plan): string[] {
  const { file, format, rows, target, features, leftOut } = dataset;
  const { task } = plan.output;
  const other = task === 'regression' ? 'classification' : 'regression';
  const couldBeOther =
    target.kind === 'category' &&
    target.labels.length > 2 &&
    !Number.isNaN(Number(target.labels[0]));
  const byName = [...features.entries()].sort(([, a], [, b]) =>
    a.name.localeCompare(b.name, 'en', { numeric: true }),
  );
  const inputs = byName.slice(0, COLUMNS_SHOWN).map(([at, column]) => {
    const gaps = rows.length - present(column.values, rows).length;
    const content = contentOf(column, rows) + remarkOn(plan.inputs[at]);
    return [plain(column.name), column.kind, content + (gaps ? `; ${count(gaps, 'gap')}` : '')];
  });
  const header = dataset.reading.unnamedColumns ? ', no header' : '';
  const hidden = features.length - inputs.length;
  const sections: [string, string[]][] = [
    ['Data', [`${plain(file)}: ${count(rows.length, 'row')} (${plain(format)}${header})`]],
    [
      'Task',
      [
        `${task} of ${plain(target.name)}: ${contentOf(target, rows)}`,
        ...(couldBeOther ? [`If these numbers are amounts, add --task ${other}.`] : []),
      ],
    ],
    [
      'Inputs',
      [...formatTable(inputs), ...(hidden ? [`and ${count(hidden, 'more column')}`] : [])],
    ],
    ['Unused', leftOut.length > 0 ? [listOf(leftOut, COLUMNS_SHOWN)] : []],
    ['Split', splitOf(plan, dataset)],
  ];
  const labelled = sections.flatMap(([label, lines]) =>
    lines.map((line, at) => style.bold((at === 0 ? label : '').padEnd(8)) + line),
  );
  return [...labelled, ''];
}

function contentOf(column: Values, rows: number[]): string {
  if (column.kind === 'category') return listOf(column.labels, LABELS_SHOWN);
  const values = present(column.values, rows);
  const ends = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b), values[0]));
  if (column.kind === 'date') return showSpan(ends);
  return plain(
    `${ends.map((end) => formatNumber(end, 6)).join(' to ')} ${column.unit ?? ''}`,
  ).trim();
}

function remarkOn(input: Input): string {
  if (input.kind === 'date')
    return input.cycles.length ? `, and the ${input.cycles.join(', ')}` : '';
  if (input.kind === 'number') return input.logFrom === undefined ? '' : ', on a log scale';
  return input.rare?.length ? `, of which the commonest ${MAX_LABELS} are used` : '';
}

function listOf(items: string[], most: number): string {
  const shown = items.slice(0, most).map((item) => plain(item.slice(0, 40)));
  return shown.join(', ') + (items.length > most ? ` and ${items.length - most} more` : '');
}

function splitOf({ train, validation, test, folds }: Plan, { rows, split }: Dataset): string[] {
  const [trained, held, tested] = [train, validation, test].map(({ length }) =>
    length.toLocaleString('en'),
  );
  const tuning = folds
    ? `${trained} rows to train on, by ${folds}-fold cross-validation`
    : `${trained} rows to train on, ${held} to validate on`;
  const lines = [`${tuning}, and ${tested} set aside for the test`];
  if (split) {
    const name = plain(split.column.name);
    lines.push(
      split.kind === 'time'
        ? `By ${name}: the latest rows are for the test, and those before them validate.`
        : `Rows with the same ${name} stay together.`,
    );
  }
  const spare = rows.length - train.length - validation.length - test.length;
  if (spare > 0)
    lines.push(`To bound time and memory, the trials leave out ${count(spare, 'row')}.`);
  return lines;
}

export function dataJson({ target, features, leftOut, rows, split }: Dataset, plan: Plan) {
  const { train, validation, test, folds, output } = plan;
  return {
    task: output.task,
    target: target.name,
    classes: target.kind === 'category' ? target.labels : undefined,
    inputs: features.map(({ name, kind }) => ({ name, kind })),
    unused: leftOut,
    rows: {
      all: rows.length,
      train: train.length,
      validation: validation.length,
      test: test.length,
    },
    folds,
    split: split && { by: split.kind, column: split.column.name },
  };
}
