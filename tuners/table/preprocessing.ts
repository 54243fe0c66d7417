// Turns columns into a network's inputs. The statistics are plain data, saved beside the model.
import { type Categories, categoryKey, type Numbers, present, type Values } from './values.js';

export interface NumberInput {
  kind: 'number';
  name: string;
  unit?: string;
  /** Set when the logarithm is taken first: the least value seen, to which lower ones are raised. */
  logFrom?: number;
  /** The median, which also fills gaps. */
  center: number;
  scale: number;
  /** Whether a second input says that the value was missing. */
  marksGaps: boolean;
}

export interface CategoryInput {
  kind: 'category';
  name: string;
  /** One input each. Any other category leaves them all at 0. */
  labels: string[];
  exact: boolean;
  /** Whether a last input says that the value was missing. */
  marksGaps: boolean;
}

export type Input = NumberInput | CategoryInput;

export type Output =
  | { task: 'classification'; name: string; classes: string[] }
  | { task: 'regression'; name: string; center: number; scale: number };

export const MAX_LABELS = 100;

/** Scaled numbers stay about as they are up to here, and grow as a logarithm beyond. */
const KNEE = 3;

/** The interquartile range of a normal distribution, in standard deviations. */
const NORMAL_IQR = 1.349;

/** Works out how to encode a column, from these rows alone. */
export function fitInput(column: Values, rows: readonly number[]): Input {
  const values = present(column.values, rows);
  const marksGaps = values.length < rows.length;
  return column.kind === 'number'
    ? { ...fitNumbers(column, values.sort()), marksGaps }
    : { ...fitCategories(column, values), marksGaps };
}

export function fitOutput(target: Values, rows: readonly number[]): Output {
  const { name } = target;
  if (target.kind === 'category') return { task: 'classification', name, classes: target.labels };
  const values = present(target.values, rows);
  const center = values.reduce((sum, value) => sum + value / values.length, 0);
  return { task: 'regression', name, center, scale: spread(values, center) || 1 };
}

function fitNumbers({ name, unit }: Numbers, sorted: Float64Array) {
  const at = (values: Float64Array, share: number) =>
    values[Math.round(share * (values.length - 1))] ?? 0;
  // On a plain scale, most values of a column that spans orders of magnitude look the same.
  const log = sorted[0] > 0 && at(sorted, 0.95) > 10 * at(sorted, 0.5);
  const values = log ? sorted.map(Math.log) : sorted;
  const center = at(values, 0.5);
  const quartiles = at(values, 0.75) / NORMAL_IQR - at(values, 0.25) / NORMAL_IQR;
  // Outliers would inflate the standard deviation. The quartiles fail where most values are equal.
  const scale = quartiles || spread(values, center) || Math.abs(center) || 1;
  return {
    kind: 'number',
    name,
    unit,
    logFrom: log ? sorted[0] : undefined,
    center,
    scale,
  } as const;
}

function fitCategories({ name, labels, exact }: Categories, codes: Float64Array) {
  const tally = new Map<number, number>();
  for (const code of codes) tally.set(code, (tally.get(code) ?? 0) + 1);
  const commonest = [...tally].sort((a, b) => b[1] - a[1]).slice(0, MAX_LABELS);
  return {
    kind: 'category',
    name,
    labels: commonest.map(([code]) => labels[code]),
    exact,
  } as const;
}

/** The root mean square distance from `center`, without overflow or underflow in the squares. */
export function spread(values: Float64Array, center = 0): number {
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value - center)), 0);
  if (largest === 0) return 0;
  const squares = values.reduce((sum, value) => sum + ((value - center) / largest) ** 2, 0);
  return largest * Math.sqrt(squares / values.length);
}

const widthOf = (input: Input) =>
  (input.kind === 'number' ? 1 : input.labels.length) + Number(input.marksGaps);

export function inputCount(inputs: readonly Input[]): number {
  return inputs.reduce((sum, input) => sum + widthOf(input), 0);
}

/** The inputs for some rows, one row after another. `columns` go with `inputs`, in order. */
export function encode(
  inputs: readonly Input[],
  columns: readonly Values[],
  rows: readonly number[],
): Float32Array {
  const stride = inputCount(inputs);
  const matrix = new Float32Array(rows.length * stride);
  let offset = 0;
  inputs.forEach((input, index) => {
    const column = columns[index];
    const slots = input.kind === 'category' ? slotsOf(input, column as Categories) : [];
    const last = offset + widthOf(input) - 1;
    rows.forEach((row, at) => {
      const value = column.values[row];
      if (Number.isNaN(value)) {
        if (input.marksGaps) matrix[at * stride + last] = 1;
      } else if (input.kind === 'number') {
        matrix[at * stride + offset] = scaleNumber(input, value);
      } else if (slots[value] >= 0) {
        matrix[at * stride + offset + slots[value]] = 1;
      }
    });
    offset = last + 1;
  });
  return matrix;
}

function scaleNumber({ logFrom, center, scale }: NumberInput, value: number): number {
  const level = logFrom === undefined ? value : Math.log(Math.max(value, logFrom));
  const scaled = KNEE * Math.asinh((level - center) / scale / KNEE);
  return Math.max(-1000, Math.min(1000, scaled));
}

/** For each of a column's labels, its place among the input's, or -1. */
export function slotsOf({ labels, exact }: CategoryInput, column: Categories): number[] {
  const places = new Map(labels.map((label, place) => [categoryKey(label, exact), place]));
  return column.labels.map((label) => places.get(categoryKey(label, exact)) ?? -1);
}
