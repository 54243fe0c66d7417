import type { Tensor } from '@tensorflow/tfjs';
import { isRecord } from '../../src/input/checks.js';
import { InputError, show } from '../../src/input/errors.js';
import type { Metrics } from '../../src/search/types.js';
import type { Fit, FoldData } from './data.js';
import { gather, isDataset } from './datasets.js';
import { sandboxed } from './sandbox.js';
import { isTensor } from './host.js';
import type { TrainSetup } from './types.js';

/** The user's scoring function, bound to one run. Without one, the result measures nothing. */
export async function bindScorer(
  { metric }: TrainSetup,
  { params, seed, model, fitOptions }: Fit,
  { validation }: FoldData,
): Promise<() => Promise<Metrics>> {
  if (typeof metric !== 'function') return () => Promise.resolve({});
  const { xs, ys } = isDataset(validation)
    ? await gather('validationData', validation, model, fitOptions.validationBatches)
    : validation;
  const unwrap = (tensors: Tensor[]) => (tensors.length > 1 ? tensors : tensors[0]);
  const rows = { params, x: unwrap(xs), y: unwrap(ys) };
  return () => sandboxed(seed, async () => toMetrics(await metric(model, rows)));
}

function toMetrics(result: unknown): Metrics {
  const named = isRecord(result) && !isTensor(result) ? result : { score: result };
  return Object.fromEntries(Object.entries(named).map(([name, value]) => [name, toNumber(value)]));
}

function toNumber(value: unknown): number {
  if (typeof value === 'number') return value;
  if (isTensor(value) && value.size === 1) return value.dataSync()[0];
  const got = isTensor(value) ? `a tensor of shape [${value.shape.join()}]` : show(value);
  throw new InputError(
    `The metric function must return a number, a scalar or an object of those, got ${got}.`,
  );
}
