// What `compile` made of a model's losses and metrics, which tfjs keeps to itself.
import type { LayersModel, Tensor } from '@tensorflow/tfjs';
import { tf } from '../host.js';

export interface Measure {
  /** As `fit` logs it. */
  name: string;
  output: number;
  apply: (targets: Tensor, outputs: Tensor) => Tensor;
}

interface Compiled {
  lossFunctions: Measure['apply'][];
  metricsTensors: [Measure['apply'], output: number][];
  getDedupedMetricsNames(): string[];
  standardizeUserDataXY(xs: Tensor[], ys: Tensor[], checkBatch: true, size: number): Tensor[][];
  makeTestFunction(): void;
  testFunction(inputsAndTargets: Tensor[]): Tensor[];
}

export function compiled(model: LayersModel): Compiled {
  return ((model as { model?: unknown }).model ?? model) as Compiled;
}

/** Each output's loss, and then the metrics. */
export function measuresOf(model: LayersModel): Measure[] {
  const { lossFunctions, metricsTensors } = compiled(model);
  const names = compiled(model).getDedupedMetricsNames();
  const alone = lossFunctions.length === 1;
  const rest = metricsTensors.map(([apply, output], at) => ({
    name: names[at + 1],
    output,
    apply,
  }));
  return alone ? [{ name: 'loss', output: 0, apply: lossFunctions[0] }, ...rest] : rest;
}

/** Which of tfjs's three metrics that are no mean over rows this is, if any. */
export function wholeSetKind(model: LayersModel, { name, apply }: Measure) {
  const given: unknown[] = Object.values([model.metrics].flat()).flatMap((entry: unknown) =>
    typeof entry === 'object' && entry ? Object.values(entry).flat() : entry,
  );
  if (!given.includes(apply) && /(^|_)precision(_\d+)?$/.test(name)) return 'precision';
  return (['precision', 'recall', 'r2Score'] as const).find((kind) => apply === tf.metrics[kind]);
}

/** An output's loss, as it was given. */
export function lossOf({ loss, outputNames }: LayersModel, output: number): unknown {
  if (Array.isArray(loss)) return loss[output];
  return typeof loss === 'object' ? loss[outputNames[output]] : loss;
}

/** The keys of an epoch's logs, the validation metrics first. */
export function logKeys(model: LayersModel): string[] {
  const names = [...new Set(['loss', ...measuresOf(model).map(({ name }) => name)])];
  return [...names.map((name) => `val_${name}`), ...names];
}
