import { expect, test } from 'vitest';
import { read } from './read.js';

const LOSSES = [0.9, 0.5, 0.31];
const each = (format, end = '\n') => LOSSES.map((loss, i) => format(loss, i) + end).join('');
const bar = (title, done, total, loss) =>
  `\r${title} 50%|██  | ${done}/${total} [00:01<00:01, 1.0it/s${loss ? `, loss=${loss}` : ''}]`;

test.each([
  ['lines alone', each((loss) => `loss: ${loss}`), '1 2 3'],
  ['an epoch of a total', each((loss, i) => `Epoch ${i + 1}/50 loss: ${loss}`), '1/50 2/50 3/50'],
  ['an epoch in words', each((loss, i) => `Epoch: ${i + 1} of 3, loss: ${loss}`), '1/3 2/3 3/3'],
  ['an epoch above', each((loss, i) => `Epoch ${i}/2\n-----\nloss: ${loss}`), '0/2 1/2 2/2'],
  ['an epoch below', each((loss, i) => `loss: ${loss}\nEpoch ${i + 1} done`), '1 2 3'],
  [
    'batches',
    each(
      (loss, i) =>
        `Epoch [${i + 1}/3], Step [1/2], loss: 9\nEpoch [${i + 1}/3], Step [2/2], loss: ${loss}`,
    ),
    '1/3 2/3 3/3',
  ],
  ['batches under a heading', each((loss, i) => `Epoch ${i + 1}\nloss: 9\nloss: ${loss}`), '1 2 3'],
  [
    'redrawn batches',
    each(
      (loss, i) => `Epoch ${i + 1}/3\n\r1/2 - ETA: 1s - loss: 9\r2/2 - 2ms/step - loss: ${loss}`,
    ),
    '1/3 2/3 3/3',
  ],
  ['one redrawn line', each((loss, i) => `\rEpoch ${i + 1} loss: ${loss}`, ''), '1 2 3'],
  [
    'sparse steps',
    each((loss, i) => `step ${500 * i}/1,000: loss ${loss}`),
    '0/1000 500/1000 1000/1000',
  ],
  [
    'steps in one epoch',
    each((loss, i) => `epoch 0 iter ${100 + 100 * i} loss ${loss}`),
    '100 200 300',
  ],
  [
    'steps on other lines',
    each((loss, i) => `step=${10 + 10 * i} lr=0.1\nloss=${loss}`),
    '10 20 30',
  ],
  ['boosting rounds', each((loss, i) => `[${10 * i}]\tloss:${loss}`), '0 10 20'],
  ["CatBoost's rounds", each((loss, i) => `${i}:\tloss: ${loss}\ttotal: 3ms`), '0 1 2'],
  ["scikit-learn's iterations", each((loss, i) => `Iteration ${i + 1}, loss = ${loss}`), '1 2 3'],
  ['JSON', each((loss, i) => `{"loss": ${loss}, "epoch": ${2 * i + 1.99}}`), '2 4 6'],
  ['parts of an epoch', each((loss, i) => `{'loss': ${loss}, 'epoch': ${(i + 1) / 4}}`), '1 2 3'],
  ["R's [1]", each((loss) => `[1] "loss: ${loss}"`), '1 2 3'],
  [
    'options that look like counts',
    `Namespace(epoch=50, step=1)\n${each((loss) => `loss: ${loss}`)}`,
    '1 2 3',
  ],
  [
    'a bar of epochs',
    each((loss, i) => bar('', i, 3, loss) + bar('', i + 1, 3, loss), ''),
    '1/3 2/3 3/3',
  ],
  [
    'a bar that counts first',
    each((loss, i) => bar('', i + 1, 3, LOSSES[i - 1]) + bar('', i + 1, 3, loss), ''),
    '1/3 2/3 3/3',
  ],
  [
    'a bar with another inside',
    each(
      (loss, i) =>
        `${bar(`Epoch ${i}:`, 1, 2, LOSSES[i - 1])}\n${bar('Validation:', 1, 1)}\x1b[A${bar(`Epoch ${i}:`, 2, 2, loss)}`,
      '',
    ),
    '0 1 2',
  ],
  [
    'a closing summary',
    `${each((loss) => `loss: ${loss}`)}wandb:   loss 0.31\nFinal loss: 0.31`,
    '1 2 3',
  ],
  [
    'a look back',
    `${each((loss, i) => `Epoch ${i + 1} loss: ${loss}`)}Kept epoch 2, loss: 0.5`,
    '1 2 3',
  ],
  [
    'a look back at the start',
    `${each((loss, i) => `[${i + 1}]\tloss: ${loss}`)}[1]\tloss: 0.9`,
    '1 2 3',
  ],
  ['a preamble', `Loaded. loss: 2.3\n${each((loss) => `loss: ${loss}`)}`, '1 2 3'],
  ['a best so far', each((loss, i) => `Epoch ${i + 1} loss: ${loss}\nBest loss: 0.1`), '1 2 3'],
])('the steps are found in %s', (_, output, expected) => {
  const { points, steps } = read([output], ['loss']);
  const shown = points.map(({ step, lastStep }) => (lastStep ? `${step}/${lastStep}` : step));
  expect([shown.join(' '), steps]).toEqual([expected, LOSSES]);
});

test('a lone value makes no curve, with or without a summary', () => {
  expect(read(['Epoch 9 loss: 0.31\nsummary: loss 0.31'], ['loss']).points).toEqual([]);
  expect(read(['loss: 0.31\nsummary: loss 0.31'], ['loss']).points).toEqual([]);
});

test.each([
  ['folds', each((loss, i) => `Epoch ${i}/3 loss: ${loss}`).repeat(2), [0, 1, 2, 3, 4, 5], true],
  [
    'epochs',
    [1, 2].map((epoch) => each((loss, i) => `epoch ${epoch} step ${i + 1} loss: ${loss}`)).join(''),
    [1, 2, 3, 4, 5, 6],
    false,
  ],
])('a count that starts again with %s is counted on', (_, output, steps, isTold) => {
  const { points, endsInFold } = read([output], ['loss']);
  expect([points.map(({ step }) => step), endsInFold]).toEqual([steps, isTold]);
});

test("the best is looked for among the steps' values, and not among passing ones", () => {
  const output = each((loss, i) => `Epoch ${i + 1}/3\n\r1/2 - loss: 0.01\r2/2 - loss: ${loss}`);
  expect(read([output], ['loss']).found.values.map(({ value }) => value)).toEqual(LOSSES);
});
