// The card in which the winner reads a digit.
import { chancesOf, likeliest, test } from './digits.js';
import { element } from './element.js';
import { startPad } from './pad.js';

const preview = element('pixels', HTMLCanvasElement);
const bars = Array.from({ length: 10 }, (_, digit) =>
  Object.assign(document.createElement('li'), { textContent: digit }),
);
element('chances').append(...bars);

/** @typedef {import('@tensorflow/tfjs').LayersModel} Model */
/** @typedef {{ pixels: number[], label?: number }} Image */

/** @type {Model | undefined} */
let model;
/** @type {Image | undefined} */
let image;
let wantWinner = () => {};

const clearPad = startPad(element('pad', HTMLCanvasElement), (pixels) => read({ pixels }));
element('clear').onclick = () => {
  clearPad();
  read(undefined);
};
element('sample').onclick = () => {
  const row = Math.floor(Math.random() * test.y.length);
  clearPad();
  read({ pixels: test.x[row], label: test.y[row] });
};

/** @param {() => void} pause Called when there is a digit to read, and no winner yet to read it. */
export function waitForWinner(pause) {
  wantWinner = pause;
  read(image);
}

/** @param {Model} winner It is disposed when another takes its place. */
export function readWith(winner) {
  model?.dispose();
  model = winner;
  read(image);
}

/** @param {Image | undefined} next */
function read(next) {
  if (next && next !== image && !model) wantWinner();
  image = next;
  const [chances] = model && image ? chancesOf(model, [image.pixels]) : [];
  element('guess').textContent = chances ? `${likeliest(chances)}` : '';
  bars.forEach((bar, digit) => bar.style.setProperty('--chance', `${chances?.[digit] ?? 0}`));
  element('invitation').hidden = image !== undefined && image.label === undefined;
  const truth = image?.label === undefined ? '' : `Its writer meant ${image.label}.`;
  element('hint').textContent = model ? truth : 'Drawing pauses the tuning.';

  const pen = /** @type {CanvasRenderingContext2D} */ (preview.getContext('2d'));
  pen.reset();
  image?.pixels.forEach((ink, i) => {
    pen.globalAlpha = ink;
    pen.fillRect(i % 8, Math.floor(i / 8), 1, 1);
  });
}
