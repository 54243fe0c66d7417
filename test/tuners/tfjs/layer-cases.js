// Every layer of tfjs-layers, with the options that take another path through its kernels.
import * as tf from '@tensorflow/tfjs';

const ROW = [4];
const SEQUENCE = [5, 3];
const IMAGE = [5, 6, 2];
const VOLUME = [3, 4, 5, 2];

const ACTIVATIONS =
  'elu selu relu relu6 linear sigmoid hardSigmoid softplus softsign tanh softmax logSoftmax gelu gelu_new mish swish';
const same = { padding: 'same' };
const strided = { strides: 2, padding: 'same' };
const first = { dataFormat: 'channelsFirst' };
const conv = { filters: 3, kernelSize: 2 };
const pool = { poolSize: 2 };
const cell = { units: 2, recurrentInitializer: 'glorotUniform' };
const convs = (...more) => [{}, same, strided, ...more].map((one) => ({ ...conv, ...one }));
const pools = (...more) =>
  [{}, same, { poolSize: 3, ...strided }, { strides: 1 }, ...more].map((one) => ({
    ...pool,
    ...one,
  }));
const fused = ['relu', 'elu', 'relu6', 'sigmoid'].map((activation) => ({ activation }));
const recurrent = [cell, { ...cell, returnSequences: true, goBackwards: true }];

/** By the name of its factory: the shapes of a row of each input, and the options to try. */
export const LAYERS = {
  activation: [[ROW], ACTIVATIONS.split(' ').map((activation) => ({ activation }))],
  elu: [[ROW]],
  reLU: [[ROW], [{}, { maxValue: 1 }]],
  leakyReLU: [[ROW]],
  prelu: [[IMAGE], [{}, { sharedAxes: [1, 2] }]],
  softmax: [[SEQUENCE], [{ axis: -1 }]],
  thresholdedReLU: [[ROW], [{ theta: 0.5 }]],
  dense: [[SEQUENCE], [{}, { useBias: false }, ...fused].map((one) => ({ units: 2, ...one }))],
  embedding: [[ROW], [{ inputDim: 5, outputDim: 2 }]],

  conv1d: [[SEQUENCE], convs({ dilationRate: 2 }, first)],
  conv2d: [
    [IMAGE],
    convs(
      { kernelSize: 1 },
      { kernelSize: [3, 2], strides: [1, 2] },
      { dilationRate: 2 },
      first,
      ...fused,
    ),
  ],
  conv2dTranspose: [[IMAGE], convs({ kernelSize: 3, strides: 2 }, first)],
  conv3d: [
    [VOLUME],
    convs({ kernelSize: [1, 3, 2], strides: [1, 1, 2] }, { kernelSize: 3, ...same }),
  ],
  conv3dTranspose: [[VOLUME], convs()],
  depthwiseConv2d: [[IMAGE], convs({ depthMultiplier: 2 }, { dilationRate: 2 })],
  separableConv2d: [[IMAGE], convs({ depthMultiplier: 2 }, { dilationRate: 2 })],

  maxPooling1d: [[SEQUENCE], pools()],
  maxPooling2d: [[IMAGE], pools({ poolSize: [3, 2], strides: [1, 2] })],
  maxPooling3d: [[VOLUME], pools({ poolSize: [1, 3, 2], strides: [1, 1, 2] })],
  averagePooling1d: [[SEQUENCE], pools()],
  averagePooling2d: [[IMAGE], pools({ poolSize: [3, 2], strides: [1, 2] })],
  averagePooling3d: [[VOLUME], pools({ poolSize: [1, 3, 2], strides: [1, 1, 2] })],
  globalMaxPooling1d: [[SEQUENCE]],
  globalMaxPooling2d: [[IMAGE], [{}, first]],
  globalAveragePooling1d: [[SEQUENCE]],
  globalAveragePooling2d: [[IMAGE], [{}, first]],

  upSampling2d: [[IMAGE], [{}, { size: [3, 1] }, { interpolation: 'bilinear' }, first]],
  resizing: [
    [IMAGE],
    ['bilinear', 'nearest'].flatMap((interpolation) => [
      { interpolation, height: 3, width: 9 },
      { interpolation, height: 7, width: 4, cropToAspectRatio: true },
    ]),
  ],
  centerCrop: [
    [IMAGE],
    [
      { height: 3, width: 4 },
      { height: 7, width: 8 },
    ],
  ],
  randomWidth: [
    [IMAGE],
    ['bilinear', 'nearest'].map((interpolation) => ({ factor: [0.5, 0.5], interpolation })),
  ],
  cropping2D: [
    [IMAGE],
    [
      {
        cropping: [
          [1, 0],
          [1, 2],
        ],
      },
    ],
  ],
  zeroPadding2d: [
    [IMAGE],
    [
      {
        padding: [
          [1, 0],
          [1, 2],
        ],
      },
    ],
  ],
  rescaling: [[ROW], [{ scale: 2, offset: 1 }]],
  flatten: [[IMAGE], [{}, first]],
  reshape: [[IMAGE], [{ targetShape: [10, 6] }]],
  permute: [[IMAGE], [{ dims: [3, 1, 2] }]],
  repeatVector: [[ROW], [{ n: 3 }]],
  masking: [[SEQUENCE]],

  add: [[ROW, ROW]],
  average: [[ROW, ROW]],
  multiply: [[ROW, ROW]],
  maximum: [[ROW, ROW]],
  minimum: [[ROW, ROW]],
  concatenate: [
    [SEQUENCE, SEQUENCE],
    [{}, { axis: 1 }],
  ],
  dot: [
    [SEQUENCE, SEQUENCE],
    [{ axes: 2 }, { axes: 1, normalize: true }],
  ],

  batchNormalization: [[IMAGE], [{}, { axis: 1 }, { training: false }]],
  layerNormalization: [[SEQUENCE], [{}, { axis: [1, 2] }]],
  dropout: [[ROW], [{ rate: 0.3 }]],
  spatialDropout1d: [[SEQUENCE], [{ rate: 0.3 }]],
  gaussianNoise: [[ROW], [{ stddev: 1 }]],
  gaussianDropout: [[ROW], [{ rate: 0.3 }]],
  alphaDropout: [[ROW], [{ rate: 0.3 }]],

  simpleRNN: [[SEQUENCE], recurrent],
  gru: [[SEQUENCE], recurrent],
  lstm: [[SEQUENCE], [...recurrent, { ...cell, dropout: 0.3, recurrentDropout: 0.3 }]],
  convLstm2d: [[[2, 3, 4, 2]], [{ ...conv, ...same, recurrentInitializer: 'glorotUniform' }]],
  rnn: [
    [SEQUENCE],
    [
      () => ({
        cell: tf.layers.stackedRNNCells({
          cells: ['simpleRNNCell', 'gruCell', 'lstmCell'].map((name) => tf.layers[name](cell)),
        }),
      }),
    ],
  ],
  bidirectional: [
    [SEQUENCE],
    ['concat', 'mul'].map((mergeMode) => () => ({
      mergeMode,
      layer: tf.layers.gru({ ...cell, returnSequences: true }),
    })),
  ],
  timeDistributed: [[SEQUENCE], [() => ({ layer: tf.layers.dense({ units: 2 }) })]],
};

/** The other factories: second names, cells that `rnn` and `convLstm2d` run, and those of no slope. */
export const COVERED_ELSEWHERE =
  /^(avgPool|maxPool\dd|globalMaxPool\dd)|Cells?$|^(input|inputLayer|categoryEncoding)$/;
