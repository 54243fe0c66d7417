// tfjs has one random generator (Math.random) and one stack of scopes, and neither can span an
// `await` safely. A sandbox gives both to one asynchronous task, leaving all other code alone.
import type { Tensor } from '@tensorflow/tfjs';
import seedrandom from 'seedrandom';
import { isRecord } from '../../src/input/checks.js';
import { host, isTensor, tf } from './host.js';

const current = () => host.context.getStore() as Sandbox | undefined;
let running = 0;
let unhook = () => {};

/** Seeds the work that it runs, and owns the tensors and variables which that work makes. */
export class Sandbox {
  readonly random: () => number;
  /** Tensors made in a deeper scope belong to a `tf.tidy`, until it returns them. */
  readonly depth = tf.engine().state.scopeStack.length;
  #tensors: Tensor[] = [];
  #pruneAt = 1024;
  /** Tensors that tfjs has marked as kept for its own purposes. */
  readonly #keptByTfjs: (() => Tensor[])[] = [];

  constructor(seed: number) {
    this.random = seedrandom(String(seed));
  }

  async run<T>(work: () => T | Promise<T>): Promise<T> {
    if (running++ === 0) unhook = hook();
    try {
      return await host.context.run(this, work);
    } finally {
      disposeAbandonedTape();
      if (--running === 0) unhook();
    }
  }

  own(tensor: Tensor): void {
    if (this.#tensors.push(tensor) < this.#pruneAt) return;
    this.#tensors = this.#tensors.filter(({ isDisposed }) => !isDisposed);
    this.#pruneAt = 1024 + 2 * this.#tensors.length;
  }

  ownKept(find: () => Tensor[]): void {
    this.#keptByTfjs.push(find);
  }

  /** Disposes what the work made, other than `spared` and what was passed to `tf.keep`. */
  dispose(spared: readonly Tensor[] = []): void {
    const kept = this.#keptByTfjs.splice(0).flatMap((find) => find());
    const loose = this.#tensors.splice(0).filter((tensor) => !tensor.kept);
    const survivors = new Set(spared);
    for (const tensor of [...kept, ...loose]) {
      // Unlike a tensor, a variable may not be disposed twice.
      if (!survivors.has(tensor) && !tensor.isDisposed) tensor.dispose();
    }
  }
}

/** Runs `work` with `Math.random` seeded, then disposes everything that it made. */
export async function sandboxed<T>(seed: number, work: () => T | Promise<T>): Promise<T> {
  const sandbox = new Sandbox(seed);
  try {
    return await sandbox.run(work);
  } finally {
    sandbox.dispose();
  }
}

/** Runs `work` as if no sandbox were open, so that it draws none of a trial's random numbers. */
export function outsideSandbox<T>(work: () => T): T {
  return host.context.run(undefined, work);
}

/** Routes randomness and new tensors to the caller's sandbox. Returns the way to undo that. */
function hook(): () => void {
  const engine = tf.engine();
  const tracker = engine as unknown as { track: (tensor: Tensor) => Tensor };
  const undo = [
    wrap(Math, 'random', (random) => () => (current()?.random ?? random)()),
    wrap(tracker, 'track', (track) => (tensor) => {
      const sandbox = current();
      if (sandbox?.depth === engine.state.scopeStack.length) sandbox.own(tensor);
      return track.call(engine, tensor);
    }),
    wrap(engine, 'makeVariable', (make) => (...args) => {
      const variable = make.apply(engine, args);
      current()?.own(variable);
      return variable;
    }),
    ...hookKeptTensors(),
  ];
  return () => undo.forEach((restore) => restore());
}

interface Recurrent extends Record<string, unknown> {
  build: (...args: unknown[]) => unknown;
  apply: (...args: unknown[]) => unknown;
}

/** Some parts of tfjs mark their own tensors as kept, and only those parts know of them. */
function hookKeptTensors(): (() => void)[] {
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

function wrap<T, K extends keyof T>(owner: T, key: K, replace: (original: T[K]) => T[K]) {
  const original = owner[key];
  owner[key] = replace(original);
  return () => void (owner[key] = original);
}

/** When a training step throws, tfjs leaves behind what it had saved for the gradients. */
function disposeAbandonedTape(): void {
  if (tf.engine().state.gradientDepth > 0) return;
  for (const { saved = [], outputs } of tf.engine().state.activeTape?.splice(0) ?? []) {
    tf.dispose([saved, outputs]);
  }
}
