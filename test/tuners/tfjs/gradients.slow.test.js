import * as tf from '@tensorflow/tfjs';
import { expect, test } from 'vitest';
import { tidyTrial } from '../../../tuners/tfjs/node.js';
import { expectRight, onBackend } from './gradient-contract.js';
import { COVERED_ELSEWHERE, LAYERS } from './layer-cases.js';
import { EXPECTED_BACKEND } from './tiny.js';

test('no layer of tfjs is left out', () => {
  const factories = Object.keys(tf.layers).filter((name) => /^[a-z]/.test(name));
  expect(factories.filter((name) => !(name in LAYERS) && !COVERED_ELSEWHERE.test(name))).toEqual(
    [],
  );
});

test.each(Object.keys(LAYERS))(`%s is right on cpu and on ${EXPECTED_BACKEND}`, async (name) => {
  const onCpu = await onBackend('cpu', name);
  expectRight(name, onCpu, onCpu);
  expectRight(name, await onBackend(EXPECTED_BACKEND, name), onCpu);
});

test.each(['resizeBilinear', 'resizeNearestNeighbor'])('%s heeds halfPixelCenters', (resize) =>
  tidyTrial(1, () => {
    const f = (image) =>
      tf.image[resize](image, [2, 5], false, true)
        .mul(tf.range(0, 10).reshape([2, 5, 1]))
        .sum();
    // It is linear, so its slopes are its values at the unit vectors.
    const slopes = tf.unstack(tf.eye(9)).map((unit) => f(unit.reshape([3, 3, 1])).arraySync());
    const gradient = tf
      .grad(f)(tf.zeros([3, 3, 1]))
      .dataSync();
    expect([...gradient]).toEqual(slopes.map((slope) => expect.closeTo(slope, 4)));
  }),
);
