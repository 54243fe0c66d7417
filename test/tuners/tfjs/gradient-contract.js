import { expect } from 'vitest';
import { chooseBackend, tidyTrial } from '../../../tuners/tfjs/node.js';
import { checkLayer } from './slopes.js';

/** A step across a ReLU's kink costs up to half of this. The faults that were found cost over 0.1. */
const TOLERANCE = 0.02;

const REFUSED = [
  [/"dilationRate":2/, /^(conv|separable)/, 'dilation rates greater than 1'],
  [/"height":3/, /^centerCrop/, 'centerCrop has no gradient'],
  [/"axis":1/, /^batchNormalization/, 'batchNormalization trains along the last axis only'],
];

export async function onBackend(backend, name) {
  await chooseBackend({ backend, quiet: true });
  return checkLayer(name, tidyTrial);
}

/** Each case has the true gradient and the cpu's outputs, or else is one of the few refused by name. */
export function expectRight(name, results, onCpu) {
  const expected = results.map(({ options }, at) => {
    const refused = REFUSED.find(([option, layer]) => option.test(options) && layer.test(name));
    if (refused) return { options, refusal: expect.stringContaining(refused[2]) };
    const error = expect.toSatisfy((share) => share < TOLERANCE, `under ${TOLERANCE}`);
    return { options, error, output: expect.closeTo(onCpu[at].output, 3) };
  });
  expect.soft(results, name).toEqual(expected);
}
