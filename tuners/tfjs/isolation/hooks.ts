// The patches through which a sandbox learns what tfjs does on its behalf.
import type { Tensor } from '@tensorflow/tfjs';
import { isRecord } from '../../../src/input/checks.js';
import { isTensor, tf } from '../host.js';

export interface Owner {
  random(): number;
  /** Tensors made in a deeper scope belong to a `tf.tidy`, until it returns them. */
  readonly depth: number;
  own(tensor: Tensor): void;
  /** For tensors that tfjs has marked as kept for its own purposes. */
  ownKept(find: () => Tensor[]): void;
  /** What was done to layers, in order, each with the way to take it back. */
  readonly changes: [layer: { id: number }, undo: () => void][];
}

type Current = () => Owner | undefined;

/** Routes randomness, new tensors and changes of layers to their owner. Returns the way to stop. */
export function hook(current: Current): () => void {
  const engine = tf.engine();
  const tracker = engine as unknown as { track: (tensor: Tensor) => Tensor };
  const undo = [
    wrap(Math, 'random', (random) => () => current()?.random() ?? random()),
    wrap(tracker, 'track', (track) => (tensor) => {
      const owner = current();
      if (owner?.depth === engine.state.scopeStack.length) owner.own(tensor);
      return track.call(engine, tensor);
    }),
    wrap(engine, 'makeVariable', (make) => (...args) => {
      const variable = make.apply(engine, args);
      current()?.own(variable);
      return variable;
    }),
    ...hookKeptTensors(current),
    hookConnecting(current),
    ...hookFreezing(current),
  ];
  return () => undo.forEach((restore) => restore());
}

interface Recurrent extends Record<string, unknown> {
  build: (...args: unknown[]) => unknown;
  apply: (...args: unknown[]) => unknown;
}

/** Some parts of tfjs mark their own tensors as kept, and only those parts know of them. */
function hookKeptTensors(current: Current): (() => void)[] {
  const sgd = tf.SGDOptimizer.prototype as unknown as {
    c?: Tensor;
    setLearningRate: (rate: number) => void;
  };
  const recurrent = tf.RNN.prototype as unknown as Recurrent;
  return [
    // A new SGD or momentum optimizer: its learning rate.
    wrap(sgd, 'setLearningRate', (set) => {
      return function (this: typeof sgd, rate) {
        if (!this.c) current()?.ownKept(() => keptBy(this.c));
        set.call(this, rate);
      };
    }),
    // A new recurrent layer, whichever way it is built: its last dropout masks and its states.
    ...(['build', 'apply'] as const).map((key) =>
      wrap(recurrent, key, (method) => {
        return function (this: Recurrent, ...args) {
          if (!this.built) current()?.ownKept(() => keptBy(this));
          return method.apply(this, args);
        };
      }),
    ),
  ];
}

function keptBy(part: unknown): Tensor[] {
  if (Array.isArray(part)) return part.flatMap(keptBy);
  if (isTensor(part)) return [part];
  if (!isRecord(part)) return [];
  const { cell, cells, dropoutMask, recurrentDropoutMask, states_, keptStates } = part;
  return keptBy([cell, cells, dropoutMask, recurrentDropoutMask, states_, keptStates]);
}

interface Connected {
  id: number;
  _refCount: number;
  inboundNodes: { inboundLayers: (Connected | null)[] }[];
  outboundNodes: object[];
  addInboundNode: (...args: unknown[]) => void;
}

/** Applying a layer joins it to those before it with a node, and counts one more user of it. */
function hookConnecting(current: Current): () => void {
  const remove = (nodes: object[], node: object) => nodes.splice(nodes.indexOf(node), 1);
  return wrap(tf.layers.Layer.prototype as unknown as Connected, 'addInboundNode', (add) => {
    return function (this: Connected, ...args) {
      add.apply(this, args);
      const changes = current()?.changes;
      const node = this.inboundNodes.at(-1)!;
      changes?.push([this, () => remove(this.inboundNodes, node)], [this, () => this._refCount--]);
      for (const before of node.inboundLayers) {
        if (before) changes?.push([before, () => remove(before.outboundNodes, node)]);
      }
    };
  });
}

/** Three classes have a setter of `trainable` that keeps a flag of its own. */
function hookFreezing(current: Current): (() => void)[] {
  const [Bidirectional] = tf.serialization.SerializationMap.getMap().classNameMap.Bidirectional;
  const Container: unknown = Object.getPrototypeOf(tf.LayersModel);
  return ([tf.layers.Layer, Container, Bidirectional] as { prototype: object }[]).map(
    ({ prototype }) => {
      const original = Object.getOwnPropertyDescriptor(prototype, 'trainable')!;
      Object.defineProperty(prototype, 'trainable', {
        set(this: { id: number; trainable: boolean }, value: boolean) {
          const before = this.trainable;
          current()?.changes.push([this, () => original.set!.call(this, before)]);
          original.set!.call(this, value);
        },
      });
      return () => void Object.defineProperty(prototype, 'trainable', original);
    },
  );
}

function wrap<T, K extends keyof T>(owner: T, key: K, replace: (original: T[K]) => T[K]) {
  const original = owner[key];
  owner[key] = replace(original);
  return () => void (owner[key] = original);
}
