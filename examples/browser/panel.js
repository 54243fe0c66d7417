// The card that says how the tuning goes.
import { element } from './element.js';

/** @typedef {{ learningRate: number, l2: number, units: number }} Setting */

/** @param {string} status */
export const showStatus = (status) => void (element('status').textContent = status);

/** @param {string} detail */
export const showDetail = (detail) => void (element('detail').textContent = detail);

/**
 * @param {number} done
 * @param {number} budget
 */
export function showProgress(done, budget) {
  showStatus(`${done} of ${budget} trials done`);
  element('progress', HTMLProgressElement).value = done / budget;
}

/** @param {Setting} setting */
export function showSetting({ learningRate, l2, units }) {
  element('learningRate').textContent = learningRate.toPrecision(2);
  element('l2').textContent = l2.toExponential(1);
  element('units').textContent = `${units}`;
}

/**
 * Gives the main button its next job.
 * @param {string} text
 * @param {() => void} action
 */
export function offer(text, action) {
  const button = element('go', HTMLButtonElement);
  Object.assign(button, { textContent: text, disabled: false });
  button.onclick = () => {
    button.disabled = true;
    action();
  };
}
