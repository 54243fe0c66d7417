// The ready metrics: what a model costs to ship and to run. None depends on its training.
import type { LayersModel, Tensor } from '@tensorflow/tfjs';
import type { Metrics } from '../../src/search/types.js';
import { host, tf } from './host.js';
import { encodeModel } from './model-format.js';

type Cost = (model: LayersModel, inputs: Tensor[]) => number | Promise<number>;

export const COSTS: Readonly<Record<string, Cost>> = {
  parameters: (model) => model.countParams(),
  bytes: savedSize,
  predictMs: predictionTime,
};

/** The parameter count, and those of the other costs that are `wanted`. */
export async function measureCosts(
  model: LayersModel,
  inputs: Tensor[],
  wanted: readonly string[],
): Promise<Metrics> {
  const costs: Metrics = {};
  for (const [name, measure] of Object.entries(COSTS)) {
    if (name === 'parameters' || wanted.includes(name)) costs[name] = await measure(model, inputs);
  }
  return costs;
}

/**
 * The size of `model.json` and `weights.bin` together. tfjs numbers unnamed layers across the whole
 * process, as in `dense_Dense12`. Counting four digits for each such number makes the size
 * repeatable, and errs a few bytes on the safe side of a limit.
 */
async function savedSize(model: LayersModel): Promise<number> {
  const { json, weights } = await host.context.outside(() => encodeModel(model));
  const counter = /(_[A-Z]\w*?[A-Za-z]|"sequential_|"model|"input)\d+(?=["/_])/g;
  return new Blob([json.replace(counter, '$19999')]).size + weights.byteLength;
}

const WARM_UP_RUNS = 3;
const TIMED_RUNS = 15;

/** The median time to predict one row on this back end, in milliseconds. */
async function predictionTime(model: LayersModel, inputs: Tensor[]): Promise<number> {
  const rows = model.stateful ? (model.inputs[0].shape[0] ?? 1) : 1;
  const row = inputs.map((input) => tf.slice(input, 0, rows));
  const times: number[] = [];
  for (let run = 0; run < WARM_UP_RUNS + TIMED_RUNS; run++) {
    const start = performance.now();
    const outputs = [model.predict(row)].flat();
    await host.context.outside(async () => {
      await Promise.all(outputs.map((output) => output.data()));
      times.push(performance.now() - start);
    });
    tf.dispose(outputs);
  }
  if (model.stateful) model.resetStates();
  return times.slice(WARM_UP_RUNS).sort((a, b) => a - b)[TIMED_RUNS >> 1];
}
