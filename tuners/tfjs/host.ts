import type * as Tfjs from '@tensorflow/tfjs';
import type { Platform } from '../../src/study/platform.js';
import type { Tuner } from '../../src/study/run/tuning.js';
import type { Backend, TuneModelOptions } from './types.js';

/** Tells which trial's code is running, across its awaits. */
export interface Context {
  current(): unknown;
  run<T>(store: unknown, work: () => Promise<T>): Promise<T>;
  /** Called by that work, for a wait during which other code runs. */
  outside<T>(wait: () => Promise<T>): Promise<T>;
}

/** What the tuner needs from the place where it runs. node.ts and browser.ts each hand one in. */
export interface Host {
  platform: Platform;
  context: Context;
  startBackend(options: { backend?: Backend; quiet?: boolean }): Promise<unknown>;
  /** Called for a model with convolutions or embeddings. */
  hintAtNativeSpeed?(): void;
  /** Calls `run` with whatever hooks show its progress. */
  showProgress<T>(
    options: TuneModelOptions,
    run: (options: TuneModelOptions, hooks: Tuner) => Promise<T>,
  ): Promise<T>;
  /** Makes sure that a model can be saved at `place`, and resolves to the way to do it. */
  prepareSave(place: unknown): Promise<(model: Tfjs.LayersModel) => Promise<unknown>>;
}

/** The user's tfjs. Take values from here, and only types from the package itself. */
export let tf: typeof Tfjs;
export let host: Host;
export const setHost = (copy: typeof Tfjs, given: Host) => void ([tf, host] = [copy, given]);

export const isTensor = (value: unknown): value is Tfjs.Tensor => value instanceof tf.Tensor;
