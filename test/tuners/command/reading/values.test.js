import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { findersOf } from '../../../../tuners/command/reading/pattern.js';
import { convert, readQuantity } from '../../../../tuners/command/reading/quantity.js';
import { read, valueOf } from './read.js';

const KERAS =
  'Epoch 1/2\n\x1b[1m 1/10\x1b[0m \x1b[32m━━\x1b[0m \x1b[1m3s\x1b[0m 9ms/step - loss: 2.3026' +
  '\b\b\b\b\r\x1b[1m10/10\x1b[0m \x1b[32m━━━━\x1b[0m 1s - loss: 0.9000 - val_loss: 0.8000\r\n' +
  'Epoch 2/2\n 1/10 - loss: 0.7000\b\b\b10/10 - loss: 0.5000 - val_loss: 4.5000e-01\n' +
  'Epoch 2: val_loss improved from 0.80000 to 0.45000, saving model\n';

describe('a metric is read from', () => {
  test.each([
    ['val_loss: 0.31', 0.31],
    ['val_loss=3.1e-1', 0.31],
    ['epoch 3, val_loss = .31, lr = 0.1', 0.31],
    ['[INFO] done. val_loss: -0.31.', -0.31],
    ['val_loss: −0.31', -0.31],
    ['val_loss: 0,31', 0.31],
    ['val_loss=1,acc=2', 1],
    ['val_loss: 3.1D-01', 0.31],
    ['val_loss: 1,234,567.5', 1234567.5],
    ['val_loss: 1.234,5', 1234.5],
    ['val_loss: 93.5%', 93.5],
    ['val_loss: 9845/10000 (98%)', 98.45],
    ['val_loss: 0.3/0.4', 0.3],
    ['val_loss: 12ms', 12],
    ['epoch 2 val_loss 0.31 acc 0.9', 0.31],
    ['val_loss\t31', 31],
    ['│   val_loss   │   0.31   │', 0.31],
    ['{"epoch": 2, "val_loss": 0.31}', 0.31],
    ['{"val_loss": "0.31"}', 0.31],
    ['{"val_loss": 0.31, "best": {"val_loss": 0.1}}', 0.31],
    ['{"metrics": {"val_loss": 0.31}, "grad": NaN}', 0.31],
    ['{"msg": "{\\"val_loss\\": 0.31}"}', 0.31],
    ["{'val_loss': np.float64(0.31), 'epoch': 1.0}", 0.31],
    ["val_loss: tensor(0.3100, device='cuda:0')", 0.31],
    ['val_loss: [0.31]', 0.31],
    ['{ val_loss: \x1b[33m0.31\x1b[39m }', 0.31],
    ['100%|██| 9/9 [00:01<00:00, 8.1it/s, val_loss=0.31]', 0.31],
    ['eta=0.0 ====> \n120ms 50us/step - acc=0.9 loss=0.2 val_acc=0.8 val_loss=0.31 \n', 0.31],
    ['val_loss=0.3\x1b[1G1/10', 0.3],
    ['val_loss: 0.9\nval_loss: 0.1\nval_loss: 0.31\nbye\n', 0.31],
    [KERAS, 0.45],
    ['val_loss: 0.2\nval_loss: nan', NaN],
    ['val_loss: -nan(ind)', NaN],
    ['{"val_loss": null}', NaN],
    ['val_loss: -inf', -Infinity],
    ['val_loss: 0.9\nval_loss tensor(0.3100, grad_fn=<Mean>)', 0.31],
    ['val_loss 0.9 acc 1\nval_loss 0 acc 1', 0],
    ['val_loss 0.9 so far\nval_loss 1 so far', 1],
    ['val_loss=0.31,saved=model.pt', 0.31],
    ['val_loss: 0.31 epoch 4', 0.31],
    ['The val_loss is 0.31.', 0.31],
    ['val_loss: 0.4 -> 0.31', 0.31],
    ['val_loss=3,120,0.5', 3],
    ['val_loss: 0.31\nwrote out/val_loss=0.3.ckpt and e=2,val_loss=0.5-step=9.pt', 0.31],
    ['val_loss: 0.31\nlogs in runs/a,val_loss=0.3/version_0', 0.31],
    ['val_loss: 0.31\nNo gain in val_loss: 3/5 epochs', 0.31],
    ['val_loss: 0.31\nval_loss: 2 epochs without a gain', 0.31],
    ['val_loss: 0.31\nLowest val_loss: 0.2', 0.31],
    ['val_loss: 0.31\nBest epoch: 3, val_loss: 0.2', 0.31],
    ['val_loss: 0.9\nFinal val_loss: 0.31', 0.31],
    ['val_loss: auto\nval_loss: 0.31\nWatching val_loss: done', 0.31],
    ['\r| 1/2 [1s, val_loss=0.312]\nval_loss: 0.31\n\r| 2/2 [2s, val_loss=0.312]', 0.31],
    ['val_loss: 0.31234\n\r| 1/2 [1s, val_loss=0.9]\r| 2/2 [2s, val_loss=0.312]', 0.31234],
    ['val_loss: 2.3\n\r| 1/2 [1s, val_loss=0.31]\r| 2/2 [2s, val_loss=0.31]', 0.31],
  ])('%j', (text, value) => expect(valueOf(text, 'val_loss')).toBe(value));

  test('a dotted path into JSON, and a name with signs or spaces in it', () => {
    expect(valueOf('{"val": {"loss": 2}, "train": {"loss": 1}}', 'val.loss')).toBe(2);
    expect(valueOf('mAP50(B): 0.4 mAP50B: 9', 'mAP50(B)')).toBe(0.4);
    expect(valueOf('val loss 1.5, train loss 1.2', 'val loss')).toBe(1.5);
  });
});

test.each([
  'val_loss: 1',
  'val/loss: 1',
  'val.loss=1',
  'val-loss: 1',
  'éloss: 1',
  'loss_scale: 1',
  'loss2: 1',
  'loss: info',
  'loss: [0.9, 0.3]',
  'no lower loss 15 times in a row',
  'loss did not improve from 0.2',
  'loss: 1.2.3',
  'loss: 2024-01-02',
  'loss: 12/03/2024',
  'loss: 0x1f',
  'loss: 3f2a',
  'loss: 3.1 x 10^-3',
])('%j holds no loss', (text) => expect(valueOf(text, 'loss')).toBeUndefined());

test.each([
  'NA',
  'N/A',
  '<NA>',
  '--',
  '',
  '????',
  '****',
  'failed',
  '-1.#IND',
  '[0.9, 0.3]',
  'oops',
])('a last value of %j does not fall back on an earlier one', (last) =>
  expect(valueOf(`loss: 0.9\nloss: ${last}\n`, 'loss')).toBeNaN(),
);

test.each([
  ['0:01:08.07', 68.07, 's'],
  ['01:08', 68, 's'],
  ['1 day, 2:00:00', 93_600, 's'],
  ['1m2.500s', 62.5, 's'],
  ['1h 2min 3s', 3723, 's'],
  ['981.4 ms ±  6.0 ms', 981.4, 'ms'],
  ['12ms/step', 12, 'ms'],
  ['3s 12ms/step', 3, 's'],
  ['1.5 minutes', 1.5, 'minutes'],
  ['1.2M', 1.2, 'M'],
  ['1.2 M trainable', 1.2, 'M'],
  ['512 MiB', 512, 'MiB'],
  ['0.31 s: 4', 0.31, ''],
  ['0.31 h 4', 0.31, ''],
  ['0.31 in all', 0.31, ''],
])('%s is taken whole', (printed, value, unit) => {
  expect(read([`cost: ${printed}`], ['cost']).found.last).toMatchObject({ value, unit });
});

test.each([
  ['981.4 ms', 's', 0.9814],
  ['1.052 s', 'ms', 1052],
  ['1m30s', 'min', 1.5],
  ['1.2M', '', 1_200_000],
  ['1.3B', '', 1.3e9],
  ['900k', 'M', 0.9],
  ['2 GiB', 'MiB', 2048],
  ['1.5kB', 'bytes', 1500],
  ['900kbps', 'Mbps', 0.9],
  ['0', 'ms', 0],
  ['12', 'ms', undefined],
  ['12MB', 's', undefined],
  ['2.3it', 's', undefined],
])('%s in %j is %s', (printed, unit, value) => {
  expect(convert(readQuantity(printed), unit)).toBe(value);
});

test('a finished line is a step, and a redraw is not', () => {
  expect(read([KERAS], ['loss']).steps).toEqual([0.9, 0.5]);
});

test('where the output is cut into chunks makes no difference', () => {
  const bytes = Buffer.from(KERAS);
  fc.assert(
    fc.property(fc.array(fc.nat(bytes.length)), (places) => {
      const cuts = [0, ...places.sort((a, b) => a - b), bytes.length];
      const chunks = cuts.slice(1).map((end, index) => bytes.subarray(cuts[index], end));
      expect(read(chunks, ['val_loss', 'loss'])).toMatchObject({
        values: { val_loss: 0.45, loss: 0.5 },
        steps: [0.8, 0.45],
      });
    }),
  );
});

test('a line of any length is read, wherever it has to be cut', () => {
  const filler = ' '.repeat(1 << 20);
  expect(read([`${filler}loss: 0.`, '31', filler, filler], ['loss']).values).toEqual({
    loss: 0.31,
  });
  expect(read([`${filler}val_${'loss: 1'.padEnd(1024)}`], ['loss']).values).toEqual({});
});

describe('a custom pattern', () => {
  test('gives the first metric by its group, and leaves the others to their names', () => {
    const { values } = read(['Scored 0.5.\nScored 0.75.\nms: 9'], ['f1', 'ms'], 'Scored (\\S+)');
    expect(values).toEqual({ f1: 0.75, ms: 9 });
  });

  test('may name its groups, as JavaScript or Python does, or have none', () => {
    expect(read(['1;2'], ['a', 'b'], '(?<b>\\d);(?P<a>\\d)').values).toEqual({ a: 2, b: 1 });
    expect(valueOf('x 1\r\n0.25\r\n', 'score', '^[\\d.]+$')).toBe(0.25);
  });

  test('must be a regular expression', () => {
    expect(() => findersOf(['a'], '(')).toThrow(/'\(' is not a regular expression: Unterminated/);
  });
});

test('the names that did appear can be listed', () => {
  const { names } = read([KERAS, '{"test": {"f1": 1}}\n'], ['acc']);
  expect(names()).toEqual(['loss', 'val_loss', 'test.f1']);
});
