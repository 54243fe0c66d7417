import type { Tensor } from '@tensorflow/tfjs';
import { isRecord } from '../../../src/input/checks.js';
import { InputError, show } from '../../../src/input/errors.js';
import type { Metrics } from '../../../src/search/types.js';
import { copyOf } from '../../../src/space/values.js';
import { gather, isDataset } from '../data/datasets.js';
import type { Fit, FoldData } from '../data/training-data.js';
import { host, isTensor } from '../host.js';
import { readValues, Sandbox } from '../isolation/sandbox.js';
import type { TrainSetup } from '../types.js';
import { requiredMetrics } from './goal.js';

/** What a scoring function gave: numbers, and anything else that is to be kept with the trial. */
export interface Scored {
  metrics: Metrics;
  info?: Record<string, unknown>;
}

/** The user's scoring function, bound to one run. Without one, the result measures nothing. */
export async function bindScorer(
  setup: TrainSetup,
  fit: Fit,
  validation: FoldData['validation'],
): Promise<() => Promise<Scored>> {
  const { metric } = setup;
  if (typeof metric !== 'function') return () => Promise.resolve({ metrics: {} });
  const { xs, ys } = isDataset(validation)
    ? await gather('validationData', validation, fit)
    : validation;
  const unwrap = (tensors: Tensor[]) => (tensors.length > 1 ? tensors : tensors[0]);
  const rows = { params: copyOf(fit.params), x: unwrap(xs), y: unwrap(ys) };
  const sandbox = Sandbox.current()!;
  return () =>
    sandbox.aside(fit.seed, async () =>
      sort(await metric(fit.model, rows), requiredMetrics(setup)),
    );
}

async function sort(result: unknown, required: string[]): Promise<Scored> {
  const named = isRecord(result) && !isTensor(result) ? result : { score: result };
  const scored: Scored = { metrics: {} };
  for (const [name, value] of Object.entries(named)) {
    if (typeof value === 'number') scored.metrics[name] = value;
    else if (isTensor(value) && value.size === 1)
      [[scored.metrics[name]]] = await readValues([value]);
    else if (name === 'score' || required.includes(name)) refuse(value);
    else {
      const plain = isTensor(value) ? await host.context.outside(() => value.array()) : value;
      scored.info = { ...scored.info, [name]: plain };
    }
  }
  return scored;
}

function refuse(value: unknown): never {
  const got = isTensor(value) ? `a tensor of shape [${value.shape.join()}]` : show(value);
  throw new InputError(
    `The metric function must return a number, a scalar or an object of those, got ${got}.`,
  );
}
