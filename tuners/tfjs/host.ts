import type * as Tfjs from '@tensorflow/tfjs';
import type { Platform } from '../../src/study/platform.js';
import type { Backend } from './types.js';

/** What the tuner needs from the place where it runs. node.ts and browser.ts each hand one in. */
export interface Host {
  platform: Platform;
  /** Follows one task across its awaits. */
  context: { getStore(): unknown; run<T>(store: unknown, work: () => T): T };
  chooseBackend(options?: { backend?: Backend }): Promise<unknown>;
  /** Called for a model with convolutions or embeddings. */
  hintAtNativeSpeed?(): void;
  /** Makes sure that a model can be saved at `place`, and resolves to the way to do it. */
  prepareSave(place: unknown): Promise<(model: Tfjs.LayersModel) => Promise<unknown>>;
}

/** The user's tfjs. Take values from here, and only types from the package itself. */
export let tf: typeof Tfjs;
export let host: Host;
export const setHost = (copy: typeof Tfjs, given: Host) => void ([tf, host] = [copy, given]);

export const isTensor = (value: unknown): value is Tfjs.Tensor => value instanceof tf.Tensor;
