import { expect, test } from 'vitest';
import { describeRivals } from '../../../../tuners/command/reading/ambiguity.js';
import { read } from './read.js';

const twice = (format) => `${format(1, 0.8, 0.9)}\n${format(2, 0.11, 0.31)}\n`;

/** Follows each way out that the message gives, as a user would, and returns what it reads. */
function followed(output, name, mentions) {
  const message = describeRivals(name, mentions, true);
  const ways = [...message.matchAll(/for (\S+), use (?:the name "(.*)"|--pattern '(.*)')$/gm)];
  return ways.map(([, promised, longer = name, pattern]) => {
    const { found } = read([output], [longer], pattern);
    expect([found.last.value, found.rivals], message).toEqual([Number(promised), undefined]);
    return pattern ? found.last.value : longer;
  });
}

test.each([
  [(e, t, v) => `step ${e}: train loss ${t}, val loss ${v}`, ['train loss', 'val loss']],
  [
    (e, t, v) => `[${e}]\tvalid_0's loss: ${v}\ttraining's loss: ${t}`,
    ["valid_0's loss", "training's loss"],
  ],
  [
    (e, t, v) => `[${e}]\tvalid_0's loss: ${t}\tvalid_1's loss: ${v}`,
    ["valid_0's loss", "valid_1's loss"],
  ],
  [
    (e, t, v) => `INFO | dev | epoch ${e} | loss ${v}\nINFO | train | epoch ${e} | loss ${t}`,
    ['dev loss', 'train loss'],
  ],
  [
    (e, t, v) => `Epoch(train) [${e}] lr: 0.1 loss: ${t}\nEpoch(val) [${e}] loss: ${v}`,
    ['train loss', 'val loss'],
  ],
  [
    (_, t, v) => `Train set: Average loss: ${t}\nTest set: Average loss: ${v}`,
    ['Train loss', 'Test loss'],
  ],
  [
    (_, t, v) => `{"loss": ${t}, "split": "train"}\n{"loss": ${v}, "split": "val"}`,
    ['train loss', 'val loss'],
  ],
  [(_, t, v) => `{'train': {'loss': ${t}}, 'val': {'loss': ${v}}}`, ['train loss', 'val loss']],
  [(_, t, v) => `loss: ${t} (train)\nloss: ${v} on the test set`, ['train loss', 'test loss']],
  [
    (_, t, v) => `Training:\n  loss: ${t}\nValidation:\n  loss: ${v}`,
    ['Training loss', 'Validation loss'],
  ],
  [
    (_, t, v) => `| eval/ | |\n|   loss | ${v} |\n| train/ | |\n|   loss | ${t} |`,
    ['eval loss', 'train loss'],
  ],
  [(e, t, v) => `Epoch ${e} loss: ${t}\nValidation loss: ${v}`, [0.11, 'Validation loss']],
  [(_, t, v) => `policy loss: ${t} value loss: ${v}`, ['policy loss', 'value loss']],
  [(_, t, v) => `loss: ${v}, box loss: ${t}`, [0.31, 'box loss']],
  [(e, t, v) => `Test: [${e}/2]\tTime 0.1 (0.2)\tloss ${t} ( ${v})`, [0.11, 0.31]],
])('is told, and each way out works: %s', (format, ways) => {
  const output = twice(format);
  const { last, rivals, doubts } = read([output], ['loss']).found;
  expect(new Set(followed(output, 'loss', rivals ?? doubts))).toEqual(new Set(ways));
  // Where the last number is the right one, the first release read it, and so it is not refused.
  if (last.value === 0.31 && !output.includes('Time')) expect(rivals).toBeUndefined();
});

test.each([
  (e, t, v) => `step ${e}: val loss ${v}, train loss ${t}`,
  (e, t, v) => `step ${e}: train loss ${t}, val loss ${v}\niter ${e}: loss ${t}`,
])("a last value that may be training's is refused: %s", (format) => {
  expect(read([twice(format)], ['loss']).found.rivals).toBeDefined();
});

test.each([
  (e, t, v) => `epoch ${e} train loss ${t}, val loss ${v}`,
  (e, t, v) => `epoch ${e} train loss ${t}\nepoch ${e} val loss ${v}`,
  (e, t, v) => `epoch ${e} loss ${t}\nValidation loss ${v}`,
])("the curve is validation's: %s", (format) => {
  expect(read([twice(format)], ['loss']).steps).toEqual([0.9, 0.31]);
});

test.each([
  (e, t, v) => `epoch=${e} is_train=False loss=${v}\nepoch=${e} is_train=True loss=${t}`,
  (e, t, v) => `[eval.py:10] epoch ${e} loss=${v}\n[train.py:33] epoch ${e} loss=${t}`,
  (_, t, v) => `Prüfung: loss=${v}\nLernen: loss=${t}`,
  (e, t, v) => `epoch ${e} loss: ${v}\n[EMA] epoch ${e} loss: ${t}`,
])('lines that take turns are told apart, whatever their words: %s', (format) => {
  const output = twice(format);
  expect(followed(output, 'loss', read([output], ['loss']).found.doubts)).toEqual([0.11, 0.31]);
});

test.each([
  ['Epoch 1 loss: 0.9\nEpoch 2 loss: 0.31\nBest loss: 0.2', [0.31, 'Best loss']],
  ['loss: 0.9\nloss: 0.11\nTest loss: 0.31', ['Test loss', 0.11]],
  ['batch loss: 0.11\nepoch loss: 0.31', ['epoch loss', 'batch loss']],
  ['loss: 0.31\nIn the end the loss was 0.2', [0.31, 'the loss']],
  ['Mean loss: 0.31\nStd loss: 0.02', ['Mean loss', 'Std loss']],
  ['loss: 0.31/0.11', [0.31, 0.11]],
  ['loss: 0.31 (0.02)', [0.31, 0.02]],
  ['loss: 0.9 -> 0.31', [0.31, 0.9]],
])('is read, and the doubt is told: %j', (output, ways) => {
  const { last, rivals, doubts } = read([output], ['loss']).found;
  expect([last.value, rivals]).toEqual([0.31, undefined]);
  expect(followed(output, 'loss', doubts)).toEqual(ways);
});

test.each([
  ['Training...\nloss: 0.9\nloss: 0.31\n\nFinal loss: 0.31', 'loss'],
  ['Epoch 1 loss: 0.9\nValidating...\nEpoch 2 loss: 0.31\nValidating...', 'loss'],
  ['| all/ |\n| loss | 0.9 |\n| train/ |\n| lr | 1 |\n| all/ |\n| loss | 0.31 |', 'loss'],
  ['Epoch 1 loss: 0.9\nEpoch 2 new best loss: 0.31', 'loss'],
  ['Validation loss: 0.9\nval loss: 0.31', 'loss'],
  ['INFO train.py:9 loss: 0.9\nTraining is done. loss: 0.31', 'loss'],
  ['loss: 0.9 took 2 s loss_sum: 3\nloss: 0.31 ± 0.02', 'loss'],
  ['took 900 ms loss: 0.9\ntook 1.2 s loss: 0.31 (12 samples)', 'loss'],
  ['train | val_loss: 0.9\ntest | val_loss: 0.31', 'val_loss'],
  ['train loss 0.1, val loss 0.31, aux loss 0.5', 'val loss'],
  ['Best loss: 0.9\nBest loss: 0.31', 'loss'],
  ['loss: 0.9\nSaved, loss: 0.9\nloss: 0.3101\nSaved, loss: 0.31', 'loss'],
])('leaves no doubt: %j', (output, name) => {
  const { last, rivals, doubts } = read([output], [name]).found;
  expect([last.value, rivals, doubts]).toEqual([0.31, undefined, undefined]);
});
