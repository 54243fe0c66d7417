import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { findersOf, namesIn } from '../../../tuners/command/metrics.js';
import { OutputReader } from '../../../tuners/command/output-reader.js';

function read(chunks, names, pattern) {
  const values = new Map();
  const steps = [];
  const reader = new OutputReader(findersOf(names, pattern), values, (value) => steps.push(value));
  for (const chunk of chunks) reader.write(Buffer.from(chunk));
  reader.end();
  return { values: Object.fromEntries(values), steps, reader };
}
const valueOf = (text, name, pattern) => read([text], [name], pattern).values[name];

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
])('%j holds no loss', (text) => expect(valueOf(text, 'loss')).toBeUndefined());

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
  const { reader } = read([KERAS, '{"test": {"f1": 1}}\n'], ['acc']);
  expect(namesIn(reader.excerpt())).toEqual(['loss', 'val_loss', 'test.f1']);
});
