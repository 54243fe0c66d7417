import { node } from '../platform/node.js';
import type { AnySpace } from '../space/types.js';
import { runTuning as run, type Tuner, type TuningOptions } from './run/tuning.js';

export { tune } from '../index.js';
export * from './run/tuning.js';
export const runTuning = <const S extends AnySpace>(options: TuningOptions<S>, tuner?: Tuner) =>
  run(node, options, tuner);
