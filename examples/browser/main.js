// Tunes a network in the page. The calls are those of a script for Node, but for the storage's address.
import * as tf from '@tensorflow/tfjs';
import '@tensorflow/tfjs-backend-wasm';
import { float, int } from 'stosoo';
import { showReport } from 'stosoo/report';
import { trainModel, tuneModel } from 'stosoo/tfjs';
import { drawCurves } from './curves.js';
import { accuracyOf, build, test, train } from './digits.js';
import { element } from './element.js';
import { offer, showDetail, showProgress, showSetting, showStatus } from './panel.js';
import { readWith, waitForWinner } from './reader.js';

const query = new URLSearchParams(location.search);
const backend = query.get('backend') ?? 'wasm';
const epochs = Number(query.get('epochs') ?? 15);
const seed = query.has('seed') ? Number(query.get('seed')) : undefined;

const study = { storage: 'indexeddb://example', name: 'digits' };
const training = { build, ...train, epochs, batchSize: 64 };
const space = {
  learningRate: float(1e-4, 1, { log: true }),
  l2: float(1e-7, 1e-1, { log: true }),
  units: int(8, 256, { log: true }),
};

/** @type {number[][]} */
let curves = [];
/** @param {import('stosoo').StudyTrial} trial */
const lossesOf = ({ curve = [] }) => curve.map(({ score }) => score);

/**
 * @param {number} budget
 * @param {AbortSignal} signal
 */
function tuneDigits(budget, signal) {
  return tuneModel({
    ...study,
    ...training,
    space,
    budget,
    seed,
    signal,
    callbacks: watch,
    onTrial({ trial, status }) {
      curves.push(lossesOf(trial));
      showProgress(status.asked - status.running, budget);
    },
  });
}

/**
 * Shows a trial while it trains.
 * @param {import('./panel.js').Setting} params
 * @returns {tf.CustomCallbackArgs}
 */
function watch(params) {
  /** @type {number[]} */
  const losses = [];
  return {
    onEpochEnd(epoch, { val_loss: loss } = {}) {
      if (Number.isFinite(loss)) losses.push(loss);
      showSetting(params);
      showDetail(`Validation loss after epoch ${epoch + 1}: ${loss.toFixed(3)}`);
      drawCurves(curves, losses, epochs);
    },
  };
}

/** @param {Awaited<ReturnType<typeof tuneDigits>>} result */
async function showWinner({ trials, best, model }) {
  if (!best) return showDetail('No trial has a score yet, so there is no winner to try.');
  // A run that is paused does not train again a winner that was found before a reload.
  model ??= (await trainModel(training, { params: best.params })).model;
  curves = trials.map(lossesOf);
  drawCurves(curves, curves[best.trialIds[0] - 1], epochs);
  showSetting(best.params);
  showStatus(`${(100 * accuracyOf(model)).toFixed(1)}% accuracy`);
  showDetail(`The best setting, on ${test.y.length} digits that the tuning never saw.`);
  readWith(model);
}

/** @param {number} budget */
async function run(budget) {
  const controller = new AbortController();
  offer('Pause', () => controller.abort());
  waitForWinner(() => controller.abort());
  showStatus('Tuning…');
  try {
    if (!(await tf.setBackend(backend))) throw new Error(`This browser has no ${backend}.`);
    const result = await tuneDigits(budget, controller.signal);
    showProgress(result.trials.filter(({ state }) => state !== 'running').length, budget);
    await showWinner(result);
    if (result.ended.reason === 'aborted') offer('Resume', () => run(budget));
    else offer('10 more trials', () => extend(result.trials.length + 10));
  } catch (error) {
    showStatus('The tuning has stopped');
    showDetail(error instanceof Error ? error.message : `${error}`);
    offer('Try again', () => run(budget));
  }
}

/** @param {number} budget The address keeps it through a reload. */
function extend(budget) {
  query.set('budget', `${budget}`);
  history.replaceState(null, '', `?${query}`);
  run(budget);
}

const backends = element('backend', HTMLSelectElement);
backends.value = backend;
backends.onchange = () => {
  query.set('backend', backends.value);
  location.search = `${query}`;
};
element('reset').onclick = () => {
  indexedDB.deleteDatabase('stosoo:example').onsuccess = () => location.reload();
};

await showReport(study, element('report'));
await run(Number(query.get('budget') ?? 30));
