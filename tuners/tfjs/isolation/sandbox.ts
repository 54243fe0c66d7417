// tfjs has one random generator (Math.random) and one stack of scopes, and neither can span an
// `await` safely. A sandbox gives both to one asynchronous task, leaving all other code alone.
import type { Tensor } from '@tensorflow/tfjs';
import seedrandom from 'seedrandom';
import { host, tf } from '../host.js';
import { hook, type Owner } from './hooks.js';

/** In ms: how long work may keep timers, signals and clicks waiting. */
const LONGEST_TURN = 20;

let running = 0;
let unhook = () => {};
let pausedAt = 0;

/** Seeds the work that it runs, and owns the tensors and variables which that work makes. */
export class Sandbox implements Owner {
  readonly random: () => number;
  readonly depth = tf.engine().state.scopeStack.length;
  readonly changes: Owner['changes'] = [];
  #tensors: Tensor[] = [];
  #pruneAt = 1024;
  readonly #keptByTfjs: (() => Tensor[])[] = [];
  #inner?: Sandbox;

  constructor(seed: number) {
    this.random = seedrandom(String(seed));
  }

  static current(this: void): Sandbox | undefined {
    const sandbox = host.context.current() as Sandbox | undefined;
    return sandbox && (sandbox.#inner ?? sandbox);
  }

  async run<T>(work: () => T | Promise<T>): Promise<T> {
    if (running++ === 0) unhook = hook(Sandbox.current);
    try {
      return await host.context.run(this, async () => work());
    } finally {
      disposeAbandonedTape();
      if (--running === 0) unhook();
    }
  }

  /** Runs a step of this sandbox's work under a seed of its own, and disposes what the step made. */
  async aside<T>(seed: number, step: () => Promise<T>): Promise<T> {
    const inner = (this.#inner = new Sandbox(seed));
    try {
      return await step();
    } finally {
      this.#inner = undefined;
      inner.dispose();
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

/** For work in a sandbox: the values of tensors. Unlike `dataSync`, it leaves a page free meanwhile. */
export function readValues(tensors: readonly Tensor[]) {
  return host.context.outside(() => Promise.all(tensors.map((tensor) => tensor.data())));
}

/** For each step of a loop in a sandbox: lets other code run now and then, and throws once aborted. */
export async function pause(signal: AbortSignal | undefined): Promise<void> {
  if (performance.now() - pausedAt > LONGEST_TURN) {
    await host.context.outside(() => host.platform.nextTurn());
    pausedAt = performance.now();
  }
  signal?.throwIfAborted();
}

/** When a training step throws, tfjs leaves behind what it had saved for the gradients. */
function disposeAbandonedTape(): void {
  const { gradientDepth, activeTape } = tf.engine().state;
  if (gradientDepth > 0) return;
  for (const { saved = [], outputs } of activeTape?.splice(0) ?? []) tf.dispose([saved, outputs]);
}
