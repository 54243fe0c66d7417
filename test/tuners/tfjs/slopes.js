// Compares gradients with finite differences, in Node or in a page.
import * as tf from '@tensorflow/tfjs';
import seedrandom from 'seedrandom';
import { LAYERS } from './layer-cases.js';

const ROWS = 2;
const STEP = 1e-3;
const DIRECTIONS = 3;

/** Mostly negative numbers, of which no two are within a step of each other, nor any of a kink. */
function spread(shape, random, offset) {
  const size = tf.util.sizeFromShape(shape);
  const values = Array.from({ length: size }, (_, at) => ({ at, key: random() }))
    .sort((a, b) => a.key - b.key)
    .map(({ at }) => Math.round((at / size - 0.7) * 300) / 100 + offset);
  return tf.tensor(values, shape);
}

/**
 * The worst `error` of the gradient of `f` by any of `variables`, as a share of the true slope, and a
 * weighted sum of its outputs, which back ends should agree on.
 */
async function errorOf(f, variables, random) {
  const noise = (shape, draw) =>
    tf.tensor(Array.from({ length: tf.util.sizeFromShape(shape) }, draw), shape);
  const weights = noise(f().shape, () => random() - 0.5);
  const dot = async (a, b) => {
    const [left, right] = await Promise.all([a.data(), b.data()]);
    return left.reduce((sum, value, at) => sum + value * right[at], 0);
  };
  const { grads } = tf.variableGrads(() => f().mul(weights).sum(), variables);
  let worst = 0;
  for (const variable of variables) {
    const start = variable.clone();
    const [gaps, slopes] = [[], []];
    for (let turn = 0; turn < DIRECTIONS; turn++) {
      const direction = noise(variable.shape, () => 2 * random() - 1);
      const ends = [STEP, -STEP].map((step) => {
        variable.assign(start.add(direction.mul(step)));
        return dot(f(), weights);
      });
      const [ahead, behind, claimed] = await Promise.all([
        ...ends,
        dot(grads[variable.name], direction),
      ]);
      slopes.push((ahead - behind) / (2 * STEP));
      gaps.push(slopes.at(-1) - claimed);
    }
    variable.assign(start);
    worst = Math.max(worst, Math.hypot(...gaps) / Math.max(0.05, Math.hypot(...slopes)));
  }
  return { error: worst, output: await dot(f(), weights) };
}

async function tryLayer(name, shapes, options) {
  const random = seedrandom(name);
  const { training = true, ...args } = typeof options === 'function' ? options() : options;
  const layer = tf.layers[name](args);
  const inputs = shapes.map((shape, at) => spread([ROWS, ...shape], random, 0.0033 * (at + 1)));
  const xs =
    name === 'embedding' ? [inputs[0].abs().mul(2).floor()] : inputs.map((x) => tf.variable(x));
  const f = () => {
    // Every pass draws the same masks.
    const original = Math.random;
    Math.random = seedrandom('masks');
    try {
      return layer.apply(xs.length > 1 ? xs : xs[0], { training });
    } finally {
      Math.random = original;
    }
  };
  f();
  const weights = layer.trainableWeights.map((weight) => weight.read());
  for (const weight of weights) weight.assign(spread(weight.shape, random, 0.6).mul(0.4));
  return errorOf(f, [...xs.filter((x) => x instanceof tf.Variable), ...weights], random);
}

/** Each case of a layer, with what `errorOf` found or else the text of its `refusal`. */
export async function checkLayer(name, tidyTrial) {
  const [shapes, cases = [{}]] = LAYERS[name];
  const results = [];
  for (const options of cases) {
    const outcome = await tidyTrial(1, () => tryLayer(name, shapes, options)).catch(
      ({ message }) => ({ refusal: message }),
    );
    results.push({ options: JSON.stringify(options) ?? '', ...outcome });
  }
  return results;
}
