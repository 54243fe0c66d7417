import { expect, test } from 'vitest';
import { watchForWrite } from '../../../../tuners/command/reading/fresh-file.js';
import { readResultFile } from '../../../../tuners/command/reading/result-file.js';
import { project } from '../../../cli/driver.js';

const read = (name, content, metric = 'loss') =>
  readResultFile(project({ [name]: content }).path(name), [metric]);
const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');

test.each([
  ['r.txt', '0.31\n'],
  ['r.txt', utf16('0,31\r\n')],
  ['r.txt', '# loss: 9\nloss = 0.9\rloss = 0.31 # not loss: 8\r'],
  ['r.json', '\uFEFF{\r\n\t"loss": 3.1e-1,\r\n}\r\n'],
  ['r.json', utf16('// "loss": 9\n{"url": "http://x", /* "loss": 8 */ "loss": 0.31}')],
  ['r.json', '{"loss": [0.9, 0.31], "grad": NaN}'],
  ['r.json', '[{"loss": 0.9}, {"loss": 0.31}]'],
  ['r.json', '{"final": {"loss": "0.31"}}'],
  ['r.jsonl', '{"loss": 0.9}\n\n{"loss": 0.31}\n{"done": 1}\n'],
  ['r.yaml', 'val_loss: 1\nloss: 31e-2 # best\n'],
  ['r.csv', 'epoch,loss,acc\r\n1,0.9,\r\n2,0.31,\r\n3,,0.8\r\n'],
  ['r.csv', 'epoch,loss,lr\n1,,1\n2,0.31,1\n3,,1\n'],
  ['r.csv', utf16('Run 4\nepoch;Loss\n1;0,31\n')],
])('%s gives its metric (%#)', (name, content) => {
  expect(read(name, content).metrics.get('loss').last.value).toBe(0.31);
});

test.each([
  ['r.json', '{"loss": NaN}'],
  ['r.yaml', 'loss: .nan'],
  ['r.csv', 'epoch,loss\n1,0.3\n2,nan\n'],
  ['r.csv', 'epoch,loss\n1,0.3\n2,NA\n'],
  ['r.csv', 'epoch,loss,acc\n1,0.3,0.5\n2,,0.6\n'],
  ['r.json', '{"loss": [0.3, "diverged"]}'],
  ['r.jsonl', '{"loss": 0.3}\n{"loss": "diverged"}'],
])('%s can say NaN', (name, content) =>
  expect(read(name, content).metrics.get('loss').last.value).toBeNaN(),
);

test('a name that two parts of a file use is not guessed at', () => {
  const { metrics, names } = read('r.json', '{"train": {"loss": 1}, "val": {"loss": 2}}');
  expect([metrics.size, names()]).toEqual([0, ['train.loss', 'val.loss']]);
});

test.each([
  ['r.csv', 'split,loss\nval,0.31\ntrain,0.11\n'],
  ['r.json', '[{"phase": "val", "loss": 0.31}, {"phase": "train", "loss": 0.11}]'],
  ['r.jsonl', '{"loss": 0.31, "mode": "val"}\n{"loss": 0.11, "mode": "train"}'],
  ['r.txt', 'val loss: 0.31\ntrain loss: 0.11'],
])('rows for training and for validation are told apart in %s', (name, content) => {
  expect(read(name, content).metrics.get('loss').rivals).toHaveLength(2);
  expect(read(name, content, 'val loss').metrics.get('val loss').last.value).toBe(0.31);
});

test.each([
  ['r.json', '{"loss": [0.9, 0.2, 0.31]}'],
  ['r.csv', 'loss\n0.9\n0.2\n0.31\n'],
  ['r.jsonl', '{"loss": 0.9}\n{"loss": 0.2}\n{"loss": 0.31}'],
])('%s gives the value of each step', (name, content) => {
  const { values } = read(name, content).metrics.get('loss');
  expect(values.map(({ value }) => value)).toEqual([0.9, 0.2, 0.31]);
});

test.each([
  [
    'r.json',
    '{"loss": 1, "grad": NaN, "all": [2, 1], "path": "a.pt", "run": {"id": "7", "n": 1}}',
    { run: { id: '7', n: 1 } },
  ],
  [
    'r.jsonl',
    '{"loss": 2, "path": "old.pt", "ok": true}\n{"loss": NaN, "path": "a.pt",}',
    { ok: true },
  ],
  ['r.csv', 'loss,path,acc\n2,old.pt,1\n1,a.pt,nan\n', {}],
])('the fields of %s that are not numbers are its info', (name, content, more) => {
  expect(read(name, content).info).toEqual({ path: 'a.pt', ...more });
});

test('a column with no number in it is not among the names that appeared', () => {
  const { metrics, names } = read('r.csv', 'epoch,loss,note\n1,,fine\n');
  expect([metrics.size, names()]).toEqual([0, ['epoch']]);
});

test.each([
  ['r.json', '', /r\.json is empty/],
  ['r.json', '{\n  "loss": 0.3', /r\.json, line 2, column 14: /],
  ['r.json', '{"loss": 0,31}', /r\.json, line 1, column 12: .*decimal point/],
  ['r.json', `${'{"a":'.repeat(1e5)}1`, /line 1, column \d+: it is nested more than 32 levels/],
  ['r.txt', '1,234', /'1,234' is ambiguous/],
  ['r.txt', ' '.repeat(2_100_000), /has 2.1 MB, and the limit is 2 MB/],
  ['r.csv', 'epoch,loss\n1,high\n', /row 2, column 'loss': 'high' is not a number/],
])('a bad %s is refused with its place (%#)', (name, content, message) => {
  expect(() => read(name, content)).toThrow(message);
});

test('a file left by an earlier trial is not taken for a new one', () => {
  const { path, write } = project({ 'r.txt': '1' });
  const written = watchForWrite([path('other.txt'), path('r.txt')]);
  expect(written()).toBeUndefined();
  write('r.txt', '1');
  expect(written()).toBe(path('r.txt'));
});
