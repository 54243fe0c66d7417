// What `tune DATA.csv` says of the data before the trials, and of the test rows after them.
import type { Dataset } from '../../tuners/table/dataset.js';
import type { Plan } from '../../tuners/table/plan.js';
import { type Input, MAX_LABELS } from '../../tuners/table/preprocessing.js';
import type { TestScores } from '../../tuners/table/tuner.js';
import { present, type Values } from '../../tuners/table/values.js';
import { count, formatNumber, plain } from '../output/format.js';
import { style } from '../output/style.js';
import { formatTable } from '../output/table.js';
import { joinWords } from '../setup/words.js';

const COLUMNS_SHOWN = 40;
const LABELS_SHOWN = 5;

const VERDICTS = {
  better: "The tuned network's loss is lower than the untuned one's, beyond chance.",
  worse: "The untuned network's loss is lower, beyond chance. Try a larger --budget.",
  unclear: 'These rows cannot tell the tuned network from the untuned one.',
};

export function describeData(dataset: Dataset, plan: Plan): string[] {
  const { file, format, rows, target, features, leftOut } = dataset;
  const { task } = plan.output;
  const other = task === 'regression' ? 'classification' : 'regression';
  const couldBeOther =
    target.kind === 'category' &&
    target.labels.length > 2 &&
    !Number.isNaN(Number(target.labels[0]));
  const inputs = features.slice(0, COLUMNS_SHOWN).map((column, at) => {
    const gaps = rows.length - present(column.values, rows).length;
    const content = contentOf(column, rows) + remarkOn(plan.inputs[at]);
    return [plain(column.name), column.kind, content + (gaps ? `; ${count(gaps, 'gap')}` : '')];
  });
  const hidden = features.length - inputs.length;
  const sections: [string, string[]][] = [
    ['Data', [`${plain(file)}: ${count(rows.length, 'row')} (${format})`]],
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
    ['Split', splitOf(plan, rows.length)],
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
  return plain(
    `${ends.map((end) => formatNumber(end, 6)).join(' to ')} ${column.unit ?? ''}`,
  ).trim();
}

function remarkOn(input: Input): string {
  if (input.kind === 'number') return input.logFrom === undefined ? '' : ', on a log scale';
  return input.labels.length === MAX_LABELS
    ? `, of which the commonest ${MAX_LABELS} are used`
    : '';
}

function listOf(items: string[], most: number): string {
  const shown = items.slice(0, most).map((item) => plain(item.slice(0, 40)));
  return shown.join(', ') + (items.length > most ? ` and ${items.length - most} more` : '');
}

function splitOf({ train, validation, test, folds }: Plan, rows: number): string[] {
  const [trained, held, tested] = [train, validation, test].map(({ length }) =>
    length.toLocaleString('en'),
  );
  const tuning = folds
    ? `${trained} rows to train on, by ${folds}-fold cross-validation`
    : `${trained} rows to train on, ${held} to validate on`;
  const lines = [`${tuning}, and ${tested} set aside for the test`];
  const spare = rows - train.length - validation.length - test.length;
  return spare > 0
    ? [...lines, `To bound time and memory, ${count(spare, 'row')} go unused.`]
    : lines;
}

export function dataJson({ target, features, leftOut, rows, warnings }: Dataset, plan: Plan) {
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
    warnings,
  };
}

export function describeTest(
  test: TestScores,
  { output }: Plan,
  { savedTo, front }: { savedTo?: string; front: boolean },
): string[] {
  const names = Object.keys(test.tuned);
  const guess = output.task === 'regression' ? 'the mean' : 'the commonest class';
  const rows = [
    [front ? 'tuned (first on the front)' : 'tuned', test.tuned],
    ['untuned', test.untuned],
    [`baseline (always ${guess})`, test.baseline],
  ] as const;
  const cells = rows.map(([label, scores]) => [
    label,
    ...names.map((name) => showScore(name, scores[name])),
  ]);
  return [
    '',
    style.bold(`Test scores, on ${count(test.rows, 'row')} that the tuning never saw`),
    ...formatTable(cells, ['', ...names]).map((line) => `  ${line}`),
    VERDICTS[test.verdict],
    '',
    savedTo
      ? plain(
          `Saved the model in ${savedTo}. Use it with: stosoo predict ${joinWords([savedTo])} NEW.csv`,
        )
      : 'To keep the model, run the same command with --save FOLDER. No trial is repeated.',
  ];
}

function showScore(name: string, value: number): string {
  if (name === 'accuracy') return `${(100 * value).toFixed(1)}%`;
  if (!Number.isFinite(value)) return '–';
  return name === 'r2' || name === 'log_loss'
    ? value.toFixed(4).replace(/^-(?=0\.0+$)/, '')
    : formatNumber(value);
}
