import { expect, test } from 'vitest';
import { asStored, parseParameter, parseParamFlags } from '../../../cli/setup/param.js';
import { checkSpace } from '../../../src/space/check.js';
import { formatParameter } from '../../../src/space/short-form.js';

test.each([
  ['float(1e-5,1,log)', { type: 'float', low: 1e-5, high: 1, log: true }],
  [' float ( -.5 , .5 , step=0.1 ) ', { type: 'float', low: -0.5, high: 0.5, step: 0.1 }],
  ['int(8, 256, { log: true, step: 8 })', { type: 'int', low: 8, high: 256, log: true, step: 8 }],
  ['ordered(16,32,1e3)', { type: 'ordered', values: [16, 32, 1000] }],
  ["choice(['relu', 'a,b'])", { type: 'choice', values: ['relu', 'a,b'] }],
  [
    'choice(true,null,None,007,"3.10","")',
    { type: 'choice', values: [true, null, 'None', '007', '3.10', ''] },
  ],
  [
    "choice(a b,it's,$(rm x),[64,64],k=v)",
    { type: 'choice', values: ['a b', "it's", '$(rm x)', '[64,64]', 'k=v'] },
  ],
  [
    'int(1,2) when opt=sgd, layers=2|3',
    { type: 'int', low: 1, high: 2, when: { opt: 'sgd', layers: [2, 3] } },
  ],
  ['float(1e-6,1,log,zero)', { type: 'float', low: 1e-6, high: 1, log: true, zero: true }],
  ['ordered([[], [64], [64, 32]])', { type: 'ordered', values: [[], [64], [64, 32]] }],
  [
    `choice([{name: 'a,]', "k:": [1, {b:null}]}, "[1]", 1e21])`,
    { type: 'choice', values: [{ name: 'a,]', 'k:': [1, { b: null }] }, '[1]', 1e21] },
  ],
  ['shares(10)', { type: 'shares', of: 10 }],
  ["shares(['web', 'a b'])", { type: 'shares', of: ['web', 'a b'] }],
  ['shares(2023,null) when k=1', { type: 'shares', of: ['2023', 'null'], when: { k: 1 } }],
])('reads and writes %s', (form, parameter) => {
  expect(parseParameter(formatParameter(parameter), 'x')).toEqual(parameter);
  expect(parseParamFlags([`model.x=${form}`])).toEqual({ 'model.x': parameter });
});

test.each([
  ['float(0,1,step=1)', /takes a name and a range/],
  ['lr=0.1,0.2', /--param lr: .* write choice\(0.1,0.2\)/],
  ['lr=float(0,1', /expected float\(LOW,HIGH\)/],
  ['lr=flaot(0,1)', /unknown type 'flaot'. Did you mean 'float'/],
  ['lr=float(1)', /got nothing for the high end/],
  ['lr=float(a,1)', /got 'a' for the low end/],
  ['lr=float(0,1,0.1)', /write step=0.1/],
  ['lr=float(0,1,lg)', /unknown option 'lg'. Did you mean 'log'/],
  ['opt=choice(a,,b)', /a value is missing/],
  ['opt=choice("a,b)', /a quote is left open/],
  ['o=choice([{a}])', /an object is written/],
  ['m=int(0,1) when sgd', /a condition is written 'when opt=sgd'/],
])('refuses %s', (flag, message) => expect(() => parseParamFlags([flag])).toThrow(message));

test('refuses a parameter that is given twice', () => {
  expect(() => parseParamFlags(['a=int(1,2)', 'a=int(1,3)'])).toThrow(/--param a is given twice/);
});

test('a condition names a list as its parent does', () => {
  const flags = ['a=choice([[64], [64, 1e-3], {n: x}])', 'b=int(1,2) when a=[64, 1e-3]|{n: x}'];
  const { b } = checkSpace(parseParamFlags(flags));
  expect(b.when).toEqual({ a: [[64, 0.001], { n: 'x' }] });
  expect(checkSpace(parseParamFlags([flags[0], `b=${formatParameter(b)}`])).b).toEqual(b);
});

test('lists that a stored study has as text stay text, and no others', () => {
  const given = parseParamFlags(['a=choice([[64], [64, 32], [8]])', 'b=int(1,2)']);
  const stored = { a: { type: 'choice', values: ['[64]', '[64, 32]', '[9]'] } };
  expect(asStored(given, stored)).toEqual({
    a: { type: 'choice', values: ['[64]', '[64, 32]', [8]] },
    b: given.b,
  });
});
