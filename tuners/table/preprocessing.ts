// Turns columns into a network's inputs. The statistics are plain data, saved beside the model.
import type { DecimalMark } from '../../src/files/csv/numbers.js';
import { type CycleName, CYCLES } from './cycles.js';
import type { DateOrder } from './dates.js';
import type { Target } from './target.js';
import { type Categories, categoryKey, present, type Values } from './values.js';

/** What numbers and dates have in common. */
export interface Scaling {
  name: string;
  /** Set when the logarithm is taken first: the least value seen, to which lower ones are raised. */
  logFrom?: number;
  /** The median, which also fills gaps. */
  center: number;
  scale: number;
  /** The least and the greatest value seen. Format 1 has none. */
  range?: [number, number];
  /** Whether a last input says that the value was missing. */
  marksGaps: boolean;
}

export interface NumberInput extends Scaling {
  kind: 'number';
  unit?: string;
  decimal?: DecimalMark;
}

export interface DateInput extends Scaling {
  kind: 'date';
  order?: DateOrder;
  /** Their inputs follow that of the date as a number. */
  cycles: CycleName[];
}

export interface CategoryInput {
  kind: 'category';
  name: string;
  /** One input each. Any other category leaves them all at 0. */
  labels: string[];
  /** The other categories that occurred. Format 1 does not list them. */
  rare?: string[];
  exact: boolean;
  /** Whether a last input says that the value was missing. */
  marksGaps: boolean;
}

export type Input = NumberInput | DateInput | CategoryInput;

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
  if (column.kind === 'category') return { ...fitCategories(column, values), marksGaps };
  const { name } = column;
  const sorted = values.sort();
  if (column.kind === 'date') {
    const cycles = (Object.keys(CYCLES) as CycleName[]).filter((key) => CYCLES[key].shows(sorted));
    return {
      kind: 'date',
      name,
      order: column.order,
      ...fitScale(sorted, false),
      cycles,
      marksGaps,
    };
  }
  // On a plain scale, most values of a column that spans orders of magnitude look the same.
  const log = sorted[0] > 0 && quantile(sorted, 0.95) > 10 * quantile(sorted, 0.5);
  const { unit, decimal } = column;
  return { kind: 'number', name, unit, decimal, ...fitScale(sorted, log), marksGaps };
}

export function fitOutput(target: Target, rows: readonly number[]): Output {
  const { name } = target;
  if (target.kind === 'category') return { task: 'classification', name, classes: target.labels };
  const values = present(target.values, rows);
  const center = values.reduce((sum, value) => sum + value / values.length, 0);
  return { task: 'regression', name, center, scale: spread(values, center) || 1 };
}

const quantile = (sorted: Float64Array, share: number) =>
  sorted[Math.round(share * (sorted.length - 1))] ?? 0;

function fitScale(sorted: Float64Array, log: boolean): Omit<Scaling, 'name' | 'marksGaps'> {
  const values = log ? sorted.map(Math.log) : sorted;
  const center = quantile(values, 0.5);
  const quartiles = quantile(values, 0.75) / NORMAL_IQR - quantile(values, 0.25) / NORMAL_IQR;
  // Outliers would inflate the standard deviation. The quartiles fail where most values are equal.
  const scale = quartiles || spread(values, center) || Math.abs(center) || 1;
  const range: Scaling['range'] = [quantile(sorted, 0), quantile(sorted, 1)];
  return { logFrom: log ? sorted[0] : undefined, center, scale, range };
}

function fitCategories({ name, labels, exact }: Categories, codes: Float64Array) {
  const tally = new Map<number, number>();
  for (const code of codes) tally.set(code, (tally.get(code) ?? 0) + 1);
  const ranked = [...tally].sort((a, b) => b[1] - a[1]).map(([code]) => labels[code]);
  const rare = ranked.splice(MAX_LABELS);
  return { kind: 'category', name, labels: ranked, rare, exact } as const;
}

/** The root mean square distance from `center`, without overflow or underflow in the squares. */
export function spread(values: Float64Array, center = 0): number {
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value - center)), 0);
  if (largest === 0) return 0;
  const squares = values.reduce((sum, value) => sum + ((value - center) / largest) ** 2, 0);
  return largest * Math.sqrt(squares / values.length);
}

const cyclesOf = (input: Input) =>
  input.kind === 'date' ? input.cycles.map((key) => CYCLES[key]) : [];

function widthOf(input: Input): number {
  const own = input.kind === 'category' ? input.labels.length : 1;
  return cyclesOf(input).reduce((sum, { width }) => sum + width, own + Number(input.marksGaps));
}

export function inputCount(inputs: readonly Input[]): number {
  return inputs.reduce((sum, input) => sum + widthOf(input), 0);
}

/** The inputs for some rows, one row after another. `columns` go with `inputs`, in order. */
export function encode(
  inputs: readonly Input[],
  columns: readonly Values[],
  rows: readonly number[],
  scale = softly,
): Float32Array {
  const stride = inputCount(inputs);
  const matrix = new Float32Array(rows.length * stride);
  let offset = 0;
  inputs.forEach((input, index) => {
    const column = columns[index];
    const slots = input.kind === 'category' ? slotsOf(input, column as Categories) : [];
    const cycles = cyclesOf(input);
    const last = offset + widthOf(input) - 1;
    rows.forEach((row, at) => {
      const value = column.values[row];
      if (Number.isNaN(value)) {
        if (input.marksGaps) matrix[at * stride + last] = 1;
      } else if (input.kind !== 'category') {
        matrix[at * stride + offset] = scale(input, value);
        if (cycles.length === 0) return;
        matrix.set(
          cycles.flatMap((cycle) => cycle.encode(value)),
          at * stride + offset + 1,
        );
      } else if (slots[value] >= 0) {
        matrix[at * stride + offset + slots[value]] = 1;
      }
    });
    offset = last + 1;
  });
  return matrix;
}

/** Scales a number so that no outlier can swamp a network. */
export function softly({ logFrom, center, scale }: Scaling, value: number): number {
  const level = logFrom === undefined ? value : Math.log(Math.max(value, logFrom));
  const scaled = KNEE * Math.asinh((level - center) / scale / KNEE);
  return Math.max(-1000, Math.min(1000, scaled));
}

/** For each of a column's labels, its place among the input's, or -1. */
export function slotsOf(
  { labels, exact }: Pick<CategoryInput, 'labels' | 'exact'>,
  column: Categories,
): number[] {
  const places = new Map(labels.map((label, place) => [categoryKey(label, exact), place]));
  return column.labels.map((label) => places.get(categoryKey(label, exact)) ?? -1);
}
