// Gives a model its own copy of each layer that it borrows. The layers' objects are copied, since
// saving and loading would need every custom layer to be registered and to describe itself in full.
import type { layers, LayersModel } from '@tensorflow/tfjs';
import { isRecord } from '../../../src/input/checks.js';
import { isTensor, tf } from '../host.js';
import type { Loan } from './loan.js';

type Layer = layers.Layer;
type Fields = Record<string, unknown>;

/** The model itself if it borrows nothing, and otherwise an equal one that shares nothing. */
export function detach(model: LayersModel, loan: Loan): LayersModel {
  if (!borrows(model, loan)) return model;
  const copies = new Map<unknown, unknown>();
  const unfilled: [from: Fields, to: Fields][] = [];

  const copyOf = (part: unknown): unknown => {
    if (typeof part !== 'object' || part === null) return part;
    if (!copies.has(part)) {
      const shell = shellOf(part, loan);
      copies.set(part, shell ?? leafOf(part, loan));
      if (shell) unfilled.push([part as Fields, shell as Fields]);
    }
    return copies.get(part);
  };

  const detached = copyOf(model) as LayersModel;
  for (const [from, to] of unfilled) {
    for (const [key, value] of Object.entries(from)) {
      if (from instanceof tf.SymbolicTensor && (key === 'id' || key === 'name')) continue;
      // These lead to the layers of other models, and nothing reads them.
      to[key] = key === 'outboundNodes' ? [] : copyOf(value);
    }
  }
  for (const [from, to] of unfilled) {
    if (from instanceof tf.layers.Layer && loan.hasLayer(from)) delegate(from, to, copyOf);
  }
  return detached;
}

function borrows(layer: Layer, loan: Loan): boolean {
  if (loan.hasLayer(layer)) return true;
  if (layer instanceof tf.LayersModel) return layer.layers.some((part) => borrows(part, loan));
  const inner: unknown[] = Object.values(layer).flat();
  return inner.some((part) => part instanceof tf.layers.Layer && loan.hasLayer(part));
}

/** The object that takes the copied fields of a part of the model's graph. */
function shellOf(part: object, loan: Loan): object | undefined {
  if (Array.isArray(part)) return [];
  if (part instanceof tf.SymbolicTensor) {
    // It needs a new name, by which tfjs caches the order of a graph.
    return new tf.SymbolicTensor(part.dtype, [], part.sourceLayer, [], {}, part.originalName);
  }
  const isLayer = part instanceof tf.layers.Layer;
  // A base makes its inner model on first use, which may have been in `build`.
  if (isLayer && !loan.hasLayer(part) && !(part instanceof tf.LayersModel)) return part;
  const prototype = Object.getPrototypeOf(part) as object | null;
  const isGraph = isLayer || 'outboundLayer' in part || prototype === Object.prototype;
  return isGraph ? (Object.create(prototype) as object) : undefined;
}

/** Borrowed values are copied. The rest, such as initializers, never change and are shared. */
function leafOf(part: object, loan: Loan): unknown {
  if (isTensor(part)) return loan.hasVariable(part) && !part.isDisposed ? part.clone() : part;
  if (!(part instanceof tf.LayerVariable) || !loan.hasVariable(part.read())) return part;
  const { dtype, originalName, trainable } = part;
  const { constraint } = part as unknown as { constraint: never };
  return new tf.LayerVariable(part.read(), dtype, originalName, trainable, constraint);
}

const DELEGATED = ['call', 'computeMask', 'computeOutputShape', 'getConfig'];

/**
 * Closures and private fields cannot be copied: a regularizer's is one, and a custom layer may have
 * any. So the copy calls the original's methods, and lends it its own weights for each call.
 */
function delegate(original: Layer, copy: Fields, copyOf: (part: unknown) => unknown): void {
  if (original instanceof tf.LayersModel) return;
  const weights = original.weights as unknown as { val: unknown }[];
  const own = weights.map((weight) => copyOf(weight) as typeof weight);
  const lend = (values: unknown[]) => weights.forEach((weight, at) => (weight.val = values[at]));
  const methods = original as unknown as Record<string, (...args: unknown[]) => unknown>;
  for (const name of ['calculateLosses', ...(holdsLayers(original) ? [] : DELEGATED)]) {
    copy[name] = (...args: unknown[]) => {
      const before = weights.map(({ val }) => val);
      lend(own.map(({ val }) => val));
      try {
        const result = methods[name](...args);
        const isConfig = name === 'getConfig' && isRecord(result);
        return isConfig ? { ...result, trainable: copy.trainable } : result;
      } finally {
        lend(before);
      }
    };
  }
}

/** tfjs's own layers of this kind keep state, and inner layers that refuse to run once disposed. */
function holdsLayers(layer: Layer): boolean {
  const isWrapper = ['Bidirectional', 'TimeDistributed'].includes(layer.getClassName());
  return isWrapper || layer instanceof tf.RNN || layer instanceof tf.layers.RNNCell;
}
