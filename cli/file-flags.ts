// The flags for what a data file cannot say of itself.
import { checkOneOf } from '../src/input/checks.js';
import { list, value } from './flag.js';

const MARKS = { point: '.', comma: ',' } as const;

export const decimalFlag = {
  decimal: value('The decimal mark, where 1,234 leaves it in doubt: point, comma', (typed, name) =>
    typed === '.' || typed === ',' ? typed : MARKS[checkOneOf(name, typed, ['point', 'comma'])],
  ),
};

export const missingFlag = {
  missing: list('Text that marks a gap, beside NA, N/A, ? and nothing; repeatable'),
};
