// Data that does not fit the model. tfjs refuses some of it once training begins, in its own terms,
// and trains on the rest without a word.
import type { LayersModel } from '@tensorflow/tfjs';
import { InputError, show } from '../../../src/input/errors.js';
import { lossOf } from '../scoring/compiled.js';
import type { Block, Numbers } from './rows.js';

const SPARSE = 'sparseCategoricalCrossentropy';

const rowShape = ({ shape }: Block) => (shape.length === 1 ? [1] : shape.slice(1));

/** A null in `wanted` stands for any size. */
const fits = (row: number[], wanted: (number | null)[]) =>
  row.length === wanted.length && row.every((size, axis) => size === (wanted[axis] ?? size));

export function checkInputs(label: string, xs: Block[], { inputs, inputNames }: LayersModel): void {
  xs.map(rowShape).forEach((row, index) => {
    const wanted = inputs[index].shape.slice(1);
    if (fits(row, wanted)) return;
    throw new InputError(
      `${label} has rows of shape ${show(row)}, but the model's ${inputNames[index]} takes ${show(wanted)}.`,
    );
  });
}

/** Checks the targets of the two categorical losses, which are easily mixed up. */
export function checkTargets(label: string, ys: Numbers[], model: LayersModel): void {
  ys.forEach((block, index) => {
    const loss = lossOf(model, index);
    const classes = model.outputs[index].shape.at(-1) ?? Infinity;
    const width = rowShape(block).at(-1);
    if (classes === 1) return;
    if (loss === 'categoricalCrossentropy' && width === 1) {
      throw new InputError(
        `${label} has one number a row, but ${loss} takes one-hot rows. Use the loss '${SPARSE}'.`,
      );
    }
    if (loss !== SPARSE) return;
    if (width === classes && block.shape.length === model.outputs[index].shape.length) {
      throw new InputError(
        `${label} has ${width} numbers a row, but ${loss} takes one. Use the loss 'categoricalCrossentropy'.`,
      );
    }
    // In a sequence, -1 marks padding, which the loss passes over.
    const lowest = model.outputs[index].shape.length > 2 ? -1 : 0;
    const stray = block.values.find(
      (value) => value < lowest || value >= classes || value % 1 !== 0,
    );
    if (stray === undefined) return;
    throw new InputError(
      `${label} holds the label ${stray}, but the model's ${model.outputNames[index]} has ` +
        `${classes} units. Number the classes from 0 to ${classes - 1}, or add units.`,
    );
  });
}
