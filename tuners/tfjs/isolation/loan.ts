import type { LayersModel, Tensor, Variable } from '@tensorflow/tfjs';
import { InputError } from '../../../src/input/errors.js';
import { tf } from '../host.js';
import { variablesOf } from '../weights.js';
import { Sandbox } from './sandbox.js';

const inTraining = new WeakSet<Variable>();

/**
 * The layers that a model borrows from outside `build`, such as a pretrained base. Open it in a
 * sandbox before `build` runs: tfjs numbers layers and tensors in order, so all before are borrowed.
 */
export class Loan {
  readonly #changes = Sandbox.current()!.changes;
  readonly #firstLayer = tf.layers.flatten({ name: 'mark' }).id;
  readonly #firstTensor = tf.tidy(() => tf.scalar(0).id);
  #saved: [Variable, Tensor][] = [];
  #trained: Variable[] = [];

  hasLayer({ id }: { id: number }): boolean {
    return id < this.#firstLayer;
  }

  hasVariable({ id }: Tensor): boolean {
    return id < this.#firstTensor;
  }

  /** Notes the borrowed weights as they are, before they are written to. */
  save(model: LayersModel): void {
    const borrowed = variablesOf(model).filter((variable) => this.hasVariable(variable));
    this.#saved = borrowed.map((variable) => [variable, tf.clone(variable)]);
  }

  /** Claims the borrowed weights that are about to be trained. */
  claim(): void {
    const trained = this.#saved.map(([variable]) => variable).filter(({ trainable }) => trainable);
    if (trained.some((variable) => inTraining.has(variable))) {
      throw new InputError(
        'Two runs at once would train the same base model. Await one before the other, freeze ' +
          'the base, or load it inside build.',
      );
    }
    for (const variable of (this.#trained = trained)) inTraining.add(variable);
  }

  /** Puts the borrowed layers back as they were: their weights, connections and `trainable`. */
  giveBack(): void {
    for (const variable of this.#trained) inTraining.delete(variable);
    for (const [variable, values] of this.#saved) {
      if (!variable.isDisposed) variable.assign(values);
      values.dispose();
    }
    for (const [layer, undo] of this.#changes.splice(0).reverse()) if (this.hasLayer(layer)) undo();
  }
}
