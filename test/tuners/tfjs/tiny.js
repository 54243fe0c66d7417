// A problem that trains in milliseconds, and a way to run scripts against the built package.
import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import * as tf from '@tensorflow/tfjs';

export const EXPECTED_BACKEND = process.env.STOSOO_TEST_BACKEND ?? 'wasm';

/** Forty points, of which the ten with the largest first coordinate are in class 1. */
export const x = Array.from({ length: 40 }, (_, row) => [row / 20 - 1.5, Math.sin(row)]);
export const labels = x.map((_, row) => Number(row >= 30));
export const y = labels.map((label) => [1 - label, label]);

export function classifier({ rate = 0.1, units = 4, optimizer = tf.train.adam(rate) } = {}) {
  const model = tf.sequential({
    layers: [
      tf.layers.dense({ inputShape: [2], units, activation: 'relu' }),
      tf.layers.dropout({ rate: 0.1 }),
      tf.layers.dense({ units: 2, activation: 'softmax' }),
    ],
  });
  model.compile({ optimizer, loss: 'categoricalCrossentropy', metrics: ['accuracy'] });
  return model;
}

/** The same network, for `labels` in place of `y`. */
export function sparse() {
  const model = classifier();
  model.compile({ optimizer: 'adam', loss: 'sparseCategoricalCrossentropy' });
  return model;
}

export const setup = { build: classifier, x, y, epochs: 2 };

export const options = {
  ...setup,
  space: { rate: { type: 'float', low: 1e-3, high: 1, log: true } },
  budget: 3,
  seed: 1,
  algorithm: 'random',
};

export const weightsOf = (model) => model.getWeights().map((weight) => [...weight.dataSync()]);
export const countTensors = () => tf.memory().numTensors;

/** A folder that is removed when the test ends. Pass it the test's context. */
export function scratchFolder({ onTestFinished }) {
  const folder = mkdtempSync(join(tmpdir(), 'stosoo-tfjs-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function runNode(args, spawnOptions) {
  return promisify(execFile)(process.execPath, args, spawnOptions);
}

/** Runs an ES module that has `tiny`, this file, in scope. */
export function runScript(code, { flags = [], ...spawnOptions } = {}) {
  const script = `import * as tiny from ${JSON.stringify(import.meta.url)};\n${code}`;
  return runNode([...flags, '--input-type=module', '-e', script], spawnOptions);
}
