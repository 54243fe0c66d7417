// What a cell means for a parameter that is not a range of numbers.
import { fold } from '../../files/csv/names.js';
import { isGap } from '../../files/csv/numbers.js';
import type { AnyParameter, Value } from '../../space/types.js';
import { contentOf, isTextOf, textOf } from '../../space/values.js';
import { cellText, fromCell, toCell } from './cell.js';

export function holdsNumbers(parameter: AnyParameter): boolean {
  return 'values' in parameter
    ? parameter.values.some((value) => typeof value === 'number')
    : parameter.type !== 'shares';
}

/** A list or an object as Python prints it, such as `(64,)` or `{'a': True}`, in JSON's spelling. */
function asJson(cell: string): string {
  const words: Record<string, string> = { True: 'true', False: 'false', None: 'null', '(': '[' };
  return cellText(cell).replace(
    /("(?:[^"\\]|\\.)*")|'([^']*)'|,?\)|\(|True|False|None/g,
    (mark, double?: string, single?: string) =>
      double ?? (single === undefined ? (words[mark] ?? ']') : JSON.stringify(single)),
  );
}

/** The listed value that a cell stands for: as we write it, or as pandas or a spreadsheet does. */
export function pick(values: readonly Value[], cell: string, number: number): Value | undefined {
  const word = fold(cellText(cell));
  const tests: ((value: Value) => boolean)[] = [
    (value) => toCell(value) === cell,
    (value) => value === null && (word === '' || word === 'none') && !values.includes(cell),
    (value) => value === cell || value === cellText(cell),
    (value) => value === number,
    (value) => fold(textOf(value)) === word,
    (value) => typeof value === 'object' && contentOf(value) === contentOf(fromCell(asJson(cell))),
    (value) => isTextOf(asJson(cell), value),
  ];
  for (const test of tests) {
    const matches = values.filter(test);
    if (matches.length === 1) return matches[0];
  }
  return cell === '' ? undefined : Number.isNaN(number) ? cellText(cell) : number;
}

export function sharesIn(cell: string): Value | undefined {
  return isGap(cell) ? undefined : fromCell(asJson(cell));
}
