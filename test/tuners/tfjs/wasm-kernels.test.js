import * as tf from '@tensorflow/tfjs';
import { expect, test } from 'vitest';
import { trainModel } from '../../../tuners/tfjs/index.js';
import { weightsOf } from './tiny.js';

const { layers } = tf;
const wave = (shape) =>
  tf
    .tensor(
      Float32Array.from({ length: tf.util.sizeFromShape(shape) }, (_, i) => Math.sin(i)),
      shape,
    )
    .arraySync();
const images = wave([10, 6, 5, 2]);
const words = wave([10, 4]).map((row) => row.map((value) => Math.floor(3 + 3 * value)));

// The first layer's weights get their gradient through the layer under test.
const after = (layer) => [
  layers.conv2d({ inputShape: [6, 5, 2], filters: 3, kernelSize: 1 }),
  layer,
];

test.each([
  ['conv2d', images, () => after(layers.conv2d({ filters: 2, kernelSize: [3, 2] }))],
  [
    'padded, strided conv2d',
    images,
    () => after(layers.conv2d({ filters: 2, kernelSize: 3, strides: 2, padding: 'same' })),
  ],
  [
    'depthwise conv2d',
    images,
    () => after(layers.depthwiseConv2d({ kernelSize: 3, depthMultiplier: 2, padding: 'same' })),
  ],
  [
    'separable conv2d',
    images,
    () => after(layers.separableConv2d({ filters: 2, kernelSize: 2, strides: 2 })),
  ],
  [
    'transposed conv2d',
    images,
    () => after(layers.conv2dTranspose({ filters: 2, kernelSize: 2, strides: 2 })),
  ],
  [
    'conv1d',
    wave([10, 7, 2]),
    () => [layers.conv1d({ inputShape: [7, 2], filters: 3, kernelSize: 3 })],
  ],
  ['embedding', words, () => [layers.embedding({ inputDim: 7, outputDim: 3, inputLength: 4 })]],
])('%s trains on wasm to the weights that the cpu back end gets', async (_, x, makeLayers) => {
  const build = () => {
    const model = tf.sequential({
      layers: [...makeLayers(), layers.flatten(), layers.dense({ units: 1 })],
    });
    model.compile({ optimizer: tf.train.sgd(0.05), loss: 'meanSquaredError' });
    return model;
  };
  const train = async (backend) => {
    const setup = { build, x, y: wave([10]), epochs: 2, backend };
    return weightsOf((await trainModel(setup, { params: {} })).model).flat();
  };
  const expected = (await train('cpu')).map((weight) => expect.closeTo(weight, 4));
  expect(await train('wasm')).toEqual(expected);
});
