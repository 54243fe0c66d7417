import { InputError, show } from '../../src/input/errors.js';
import type { Inference } from './infer.js';
import { type Categories, distinct, type Numbers, present } from './values.js';

export type Task = 'classification' | 'regression';

/** Categories make it a classification, and numbers a regression. */
export type Target = Numbers | Categories;

const MAX_CLASSES = 1000;

/** A class needs rows in each of the training, validation and test sets. */
const MIN_CLASS_ROWS = 5;

/** How many times as many rows as the rarest class the commonest has, in a table that is lopsided. */
const IMBALANCE = 2;

/** The target as categories for a classification, or as numbers for a regression. */
export function readTarget(column: Target, task: Task | undefined, inference: Inference): Target {
  const { table } = inference;
  if (distinct(column.values, 1).length < 2) {
    throw new InputError(
      `--target: ${show(column.name)} is the same in every row of ${table.file}, ` +
        'so there is nothing to predict. Name another column.',
    );
  }
  if (column.kind === 'number') {
    const classes = task ? task === 'classification' : looksLikeClasses(column);
    return classes ? checkClasses(toClasses(column), inference) : column;
  }
  if (task !== 'regression') return checkClasses(column, inference);
  const isText = (code: number) => code >= 0 && Number.isNaN(Number(column.labels[code]));
  const row = column.values.findIndex(isText);
  throw new InputError(
    row < 0
      ? `--task regression: ${show(column.name)} cannot be --categorical too. Keep one of them.`
      : `${table.place(row, column)}: a regression needs numbers, got ` +
          `${show(column.labels[column.values[row]])}. Leave out --task to predict it as a class.`,
  );
}

/** Two values, a few whole numbers, or up to 20 codes that count from 0 or 1. */
function looksLikeClasses({ values }: Numbers): boolean {
  const kinds = distinct(values, 20);
  if (kinds.length === 2) return true;
  if (kinds.length > 20 || !kinds.every(Number.isInteger)) return false;
  const [low, high] = [Math.min(...kinds), Math.max(...kinds)];
  const counting = (low === 0 || low === 1) && high - low + 1 === kinds.length;
  const repeated = present(values).length >= MIN_CLASS_ROWS * kinds.length;
  return repeated && (kinds.length <= 10 || counting);
}

function toClasses({ name, values, unit }: Numbers): Categories {
  const kinds = distinct(values).sort((a, b) => a - b);
  const codes = new Map(kinds.map((kind, code) => [kind, code]));
  return {
    kind: 'category',
    name,
    values: values.map((value) => codes.get(value) ?? NaN),
    labels: kinds.map((kind) => (unit ? `${kind} ${unit}` : String(kind))),
    exact: true,
  };
}

/** How many of these rows each class has. */
export function classCounts({ labels, values }: Categories, rows?: readonly number[]): number[] {
  const counts = labels.map(() => 0);
  for (const code of present(values, rows)) counts[code]++;
  return counts;
}

/** Whether accuracy could look good while a class is missed. */
export function isImbalanced(target: Target): boolean {
  const counts = target.kind === 'category' ? classCounts(target) : [1];
  return Math.max(...counts) >= IMBALANCE * Math.min(...counts);
}

/** Each class's weight in the loss, such that these rows have a mean weight of 1. */
export function classWeights(target: Categories, rows: readonly number[], balance: number) {
  const counts = classCounts(target, rows);
  const total = counts.reduce((sum, count) => sum + (count && count ** (1 - balance)), 0);
  return counts.map((count) => ((count || 1) ** -balance * rows.length) / total);
}

function checkClasses(target: Categories, { table, warnings }: Inference): Categories {
  const { name, labels } = target;
  const codes = present(target.values);
  if (labels.length > Math.min(MAX_CLASSES, codes.length / 2)) {
    throw new InputError(
      `--target: ${show(name)} has ${labels.length} different values in ${codes.length} rows, ` +
        `such as ${show(labels[0])}. A classification takes up to ${MAX_CLASSES} classes, which ` +
        'have to repeat. Name another column or, for numbers, add --task regression.',
    );
  }
  const counts = classCounts(target);
  const rare = [...labels.keys()].filter((code) => counts[code] < MIN_CLASS_ROWS);
  if (rare.length > 0) {
    const [code] = rare;
    const others = rare.length > 1 ? `, and so have ${rare.length - 1} more` : '';
    warnings.push(
      `${table.place(target.values.indexOf(code), target)}: the class ${show(labels[code])} has ` +
        `fewer than ${MIN_CLASS_ROWS} rows${others}. That is too few to learn from; is it a typo?`,
    );
  }
  return target;
}
