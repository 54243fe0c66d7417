import type { Tensor } from '@tensorflow/tfjs';
import { checkKeys, isRecord } from '../../../src/input/checks.js';
import { InputError, show } from '../../../src/input/errors.js';
import { isTensor, tf } from '../host.js';
import { readValues } from '../isolation/sandbox.js';

/** Rows that are held outside tfjs. */
export interface Numbers {
  shape: number[];
  values: Float32Array;
}

/** The rows of one input or output. Arrays stay outside tfjs until a trial needs them. */
export type Block = Tensor | Numbers;

/** More distinct whole numbers than this are taken for a quantity, not for classes. */
const MAX_CLASSES = 1000;

const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || ArrayBuffer.isView(value);

/** Reads the user's data as one block for each of `names`: a model's inputs, or its outputs. */
export function readBlocks(label: string, data: unknown, names: readonly string[]): Block[] {
  if (isRecord(data) && !isTensor(data) && !isList(data)) {
    checkKeys(label, data, names, 'name');
    return names.map((name) => readBlock(`${label}.${name}`, data[name]));
  }
  if (names.length === 1) {
    const wrapped = Array.isArray(data) && data.length === 1 && isTensor(data[0]);
    return [readBlock(label, wrapped ? data[0] : data)];
  }
  if (Array.isArray(data) && data.length === names.length) {
    return data.map((part, index) => readBlock(`${label}[${index}]`, part));
  }
  throw new InputError(
    `${label} must be an array of ${names.length} tensors or arrays, one for each of the ` +
      `model's ${names.join(', ')}; got ${show(data)}.`,
  );
}

function readBlock(label: string, data: unknown): Block {
  if (isTensor(data)) return checkTensor(label, data);
  if (!isList(data) || data.length === 0) {
    throw new InputError(`${label} must be a tensor or an array of rows, got ${show(data)}.`);
  }
  const shape: number[] = [];
  for (let part: unknown = data; isList(part); part = part[0]) shape.push(part.length);
  return { shape, values: flatten(label, data, shape) };
}

function flatten(label: string, data: ArrayLike<unknown>, shape: number[]): Float32Array {
  const values = new Float32Array(tf.util.sizeFromShape(shape));
  const path: number[] = [];
  const refuse = (problem: string) =>
    new InputError(`${label}${path.map((index) => `[${index}]`).join('')} ${problem}`);
  let filled = 0;
  const visit = (part: unknown) => {
    const depth = path.length;
    if (depth === shape.length) {
      values[filled] = typeof part === 'number' || typeof part === 'boolean' ? Number(part) : NaN;
      if (Number.isFinite(values[filled++])) return;
      throw refuse(`must be a finite number, got ${show(part)}. Fill gaps and encode text first.`);
    }
    if (!isList(part) || part.length !== shape[depth]) {
      throw refuse(`must have ${shape[depth]} entries, like the first, got ${show(part)}.`);
    }
    for (path[depth] = 0; path[depth] < part.length; path[depth]++) visit(part[path[depth]]);
    path.pop();
  };
  visit(data);
  return values;
}

function checkTensor(label: string, tensor: Tensor): Tensor {
  if (tensor.isDisposed) throw new InputError(`${label} is a tensor that has been disposed.`);
  if (tensor.rank === 0 || tensor.size === 0) throw new InputError(`${label} has no rows.`);
  return tensor;
}

/** For work in a sandbox: the blocks' values. */
export async function readNumbers(blocks: Block[]): Promise<Numbers[]> {
  const read = await readValues(blocks.filter(isTensor));
  return blocks.map((block) => {
    if (!isTensor(block)) return block;
    const values = read.shift()!;
    // tfjs-node's values lie in memory that goes with the tensor.
    return { shape: block.shape, values: new Float32Array(values) };
  });
}

export function checkGaps(label: string, { shape, values }: Numbers): void {
  const gap = values.findIndex((value) => !Number.isFinite(value));
  if (gap < 0) return;
  const row = Math.floor(gap / (values.length / shape[0]));
  throw new InputError(`${label} holds ${values[gap]} in row ${row}. Fill or drop gaps first.`);
}

export function joinRows(parts: Numbers[]): Numbers {
  const values = new Float32Array(parts.reduce((sum, part) => sum + part.values.length, 0));
  let [rows, filled] = [0, 0];
  for (const part of parts) {
    values.set(part.values, filled);
    filled += part.values.length;
    rows += part.shape[0];
  }
  return { shape: parts[0].shape.with(0, rows), values };
}

/** The number of rows, on which all blocks must agree. */
export function countRows(label: string, blocks: Block[]): number {
  const counts = blocks.map(({ shape }) => shape[0]);
  if (counts.every((count) => count === counts[0])) return counts[0];
  throw new InputError(`${label} must have the same number of rows, got ${counts.join(' and ')}.`);
}

/** Each row's class, if the block holds one-hot rows or a column of a few whole numbers. */
export function classesOf({ shape: [rows], values }: Numbers): ArrayLike<number> | undefined {
  const width = values.length / rows;
  if (!values.every(Number.isInteger)) return undefined;
  if (width === 1) return new Set(values).size <= MAX_CLASSES ? values : undefined;
  const classes = new Int32Array(rows);
  for (let row = 0; row < rows; row++) {
    const cells = values.subarray(row * width, (row + 1) * width);
    classes[row] = cells.indexOf(1);
    if (cells.some((cell, index) => cell !== 0 && index !== classes[row])) return undefined;
  }
  return classes;
}

/** Puts the rows in an order that depends on their values alone. */
export function sortRows(blocks: Numbers[]): Numbers[] {
  const rows = blocks[0].shape[0];
  const parts = blocks.map(({ values }) => ({ values, width: values.length / rows }));
  const order = Array.from({ length: rows }, (_, row) => row).sort((a, b) => {
    for (const { values, width } of parts) {
      for (let i = 0; i < width; i++) {
        const difference = values[a * width + i] - values[b * width + i];
        if (difference !== 0) return difference;
      }
    }
    return 0;
  });
  return parts.map(({ values, width }, index) => {
    const sorted = new Float32Array(values.length);
    order.forEach((row, to) =>
      sorted.set(values.subarray(row * width, (row + 1) * width), to * width),
    );
    return { shape: blocks[index].shape, values: sorted };
  });
}

/** A tensor of the given rows, or of all of them. */
export function toTensor(block: Block, rows?: number[]): Tensor {
  return tf.tidy(() => {
    const whole = isTensor(block) ? block : tf.tensor(block.values, block.shape);
    return rows ? tf.gather(whole, tf.tensor1d(rows, 'int32')) : whole;
  });
}
