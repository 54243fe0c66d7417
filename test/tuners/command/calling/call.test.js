import { expect, test } from 'vitest';
import { callFor } from '../../../../tuners/command/calling/call.js';

const trial = { id: 7, seed: 42, dir: '/runs/7', worker: 1 };
const choice = (...values) => ({ type: 'choice', values });
const space = {
  ...Object.fromEntries(['lr', 'opt', 'momentum'].map((name) => [name, choice(1, 2)])),
  use_amp: choice(true, false),
  extra: choice('--fast', ''),
  widths: choice([64], [64, 32]),
  mix: { type: 'shares', of: ['web', 'code'] },
};
const words = (command, params, more) => callFor({ command, space, ...more }, params, trial).words;

test('placeholders are filled wherever they stand', () => {
  expect(
    words(['go', '{lr}', '--opt={opt}', '{trial.dir}/{trial.id}-{trial.seed}-{trial.worker}'], {
      lr: 0,
      opt: false,
    }),
  ).toEqual(['go', '0', '--opt=false', '/runs/7/7-42-1']);
});

test('a parameter with no placeholder becomes a flag, unless that is turned off', () => {
  const params = { lr: 1e-7, opt: null };
  expect(words(['go'], params)).toEqual(['go', '--lr=1e-7', '--opt=null']);
  expect(words(['go', '{lr}'], params)).toEqual(['go', '1e-7', '--opt=null']);
  expect(words(['go'], params, { paramFlags: false })).toEqual(['go']);
});

test('braces that name no parameter are left alone', () => {
  const others = ['{}', '{epoch:02d}', '{print $1}', '{constructor}', '{ lr }'];
  expect(words([...others, '{"lr": {lr}}'], { lr: 1 })).toEqual([...others, '{"lr": 1}']);
});

test('a value is never read as a placeholder or a replacement pattern', () => {
  expect(words(['{opt}', '{lr}'], { lr: 1, opt: "{lr} $& '" })).toEqual(["{lr} $& '", '1']);
});

test('an inactive parameter takes its flag away', () => {
  expect(words(['go', '-m', '{momentum}', '-v', '--m={momentum}', 'run{momentum}'], {})).toEqual([
    'go',
    '-v',
    'run',
  ]);
});

test.each([
  ['{--use-amp}', ['--use-amp'], []],
  ['{--use_amp/--no-amp}', ['--use_amp'], ['--no-amp']],
  ['{--no-use-amp}', [], ['--no-use-amp']],
  ['{use_amp:--fp16}', ['--fp16'], []],
  ['{use_amp:-h/-f}', ['-h'], ['-f']],
  ['{use_amp:/--fp32}', [], ['--fp32']],
])('%s is a flag that is present or absent', (word, on, off) => {
  const calls = [true, false, undefined].map((use_amp) => words(['-v', word], { use_amp }));
  expect(calls).toEqual([on, off, []].map((flags) => ['-v', ...flags]));
});

test('a parameter whose values are flags leaves the flag before it alone', () => {
  const calls = ['--fast', '', undefined].map((extra) => words(['-v', '{extra}'], { extra }));
  expect(calls).toEqual([['-v', '--fast'], ['-v'], ['-v']]);
});

test('a list or an object is passed whole, in parts, or as one word for each item', () => {
  const params = { widths: [64, 32], mix: { web: 0.25, code: 0.75 } };
  expect(words(['-w', '{widths...}', '{mix.web}'], params)).toEqual(['-w', '64', '32', '0.25']);
  expect(words(['-a', '{widths.1}', '-b', '{widths.0}'], { widths: [64] })).toEqual(['-b', '64']);
  expect(words([], params)).toEqual(['--widths=[64,32]', '--mix={"web":0.25,"code":0.75}']);
});

test.each([
  ['{--lr}', /lr must be choice\(true,false\)/],
  ['{mix.wbe}', /no value of mix has the part 'wbe'/],
])('%s is refused', (word, message) => expect(() => words([word], {})).toThrow(message));

test.each([
  [1e-7, '1e-7'],
  [null, 'null'],
  ['resnet-50', 'resnet-50'],
  ['3.10', "'3.10'"],
  ['true', "'true'"],
  ["a,b it's\\", "'a,b it\\'s\\\\'"],
  ['[1, 2]', '[1, 2]'],
  [{ a: [1, 'x y'] }, "{a:[1,'x y']}"],
])('Hydra gets %j as %s', (opt, text) => {
  expect(words(['go'], { opt }, { hydra: true })).toEqual(['go', `opt=${text}`]);
});
