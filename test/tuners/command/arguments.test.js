import { expect, test } from 'vitest';
import { commandFor } from '../../../tuners/command/arguments.js';

const trial = { id: 7, seed: 42, dir: '/runs/7', worker: 1 };
const parameters = ['lr', 'opt', 'momentum'];
const words = (command, params, more) =>
  commandFor({ command, parameters, ...more }, params, trial);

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
