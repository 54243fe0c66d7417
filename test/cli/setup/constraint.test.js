import { expect, test } from 'vitest';
import { constrain, constraintIn, settingsOf } from '../../../cli/setup/constraint.js';

const range = { type: 'float', low: 0, high: 9 };
const space = {
  low: range,
  high: range,
  'model.max-depth': range,
  momentum: { ...range, when: { opt: 'sgd' } },
  opt: { type: 'choice', values: ['adam', 'sgd'] },
  amp: { type: 'choice', values: [true, false] },
  widths: { type: 'choice', values: [[64], [64, 32]] },
};
const setting = { low: 0.1, high: 0.2, 'model.max-depth': 4, opt: 'adam', amp: true, widths: [64] };
const holds = (rule) => constrain({ space }, [rule]).constraint(setting);

test.each([
  ['low < high', true],
  ['low >= high', false],
  ['low + high <= 0.3', true],
  ['0 < high < low', false],
  ['0 < low < high <= 0.2', true],
  ['2 ** model.max_depth % 5 == 1', true],
  ['-low * 10 == min(-1, abs(-3))', true],
  ["opt == 'sgd' or not amp", false],
  ['opt != "sgd" && (amp == True || low > 1)', true],
  ['widths[0] / widths.length > 64', false],
  ['widths[1] > 1000', true],
  ['momentum > 1000', true],
  ['not (momentum > 1000)', true],
  ['momentum > 1000 and low > high', false],
])('%s is %s', (rule, expected) => expect(holds(rule)).toBe(expected));

test.each([
  ['low < hihg', /'hihg' names no parameter.*Did you mean 'high'\?$/],
  ['opt == sgd', /text needs quotes/],
  ["opt == 'SGD'", /opt is never 'SGD'. It is one of 'adam', 'sgd'/],
  ['low = high', /Unexpected "=" at character 4/],
  ['low ^ 2 < 1', /\^ is no operator here/],
  ['low - high', /expected a comparison.* got the value -0.1/],
  ['low < 1, high < 1', /expected one comparison/],
  ['opt < 3', /expected a number, got 'adam'/],
  ['process.exit(1)', /expected one comparison/],
  ['widths.constructor == 1', /\[64\] has no part 'constructor'/],
])('%s is refused', (rule, message) => expect(() => holds(rule)).toThrow(message));

test("a file's rules and the flags' all hold, and come back from what is stored", () => {
  const setup = constrain({ space, rules: ['low < high'] }, ['amp']);
  expect(Object.keys(setup)).toEqual(['space', 'constraint']);
  const stored = constraintIn({ definition: { space }, settings: settingsOf(setup) });
  const settings = [setting, { ...setting, low: 1 }, { ...setting, amp: false }];
  expect(settings.map(stored)).toEqual([true, false, false]);
});

test("a module's own constraint still holds, and is not stored", () => {
  const setup = constrain({ space, constraint: ({ amp }) => !amp }, ['low < high']);
  expect([setup.constraint(setting), settingsOf(setup)]).toEqual([false, undefined]);
});
