import fc from 'fast-check';
import { expect, test } from 'vitest';
import { foldRows, splitRows } from '../../../tuners/tfjs/split.js';

const classLists = fc.array(fc.nat(4), { minLength: 5, maxLength: 200 });
const sorted = (rows) => rows.toSorted((a, b) => a - b);
const countOf = (label, rows, classes) => rows.filter((row) => classes[row] === label).length;

test('a split shares out every row, and each class to within one row', () => {
  const fractions = fc.double({ min: 0.001, max: 0.999, noNaN: true });
  fc.assert(
    fc.property(classLists, fractions, fc.nat(), (classes, fraction, seed) => {
      const all = [...classes.keys()];
      const { train, validation } = splitRows(classes.length, fraction, { seed, classes });
      expect(sorted([...train, ...validation])).toEqual(all);
      expect(Math.min(train.length, validation.length)).toBeGreaterThan(0);
      expect(Math.abs(validation.length - fraction * all.length)).toBeLessThan(1);
      for (const label of new Set(classes)) {
        const share = (countOf(label, all, classes) * validation.length) / all.length;
        expect(Math.abs(countOf(label, validation, classes) - share)).toBeLessThanOrEqual(1);
      }
    }),
  );
});

test('folds hold out each row once, and spread each class evenly', () => {
  fc.assert(
    fc.property(classLists, fc.integer({ min: 2, max: 5 }), (classes, count) => {
      const folds = foldRows(classes.length, count, { seed: 1, classes });
      expect(sorted(folds.flatMap((fold) => fold.validation))).toEqual([...classes.keys()]);
      for (const label of new Set(classes)) {
        const counts = folds.map((fold) => countOf(label, fold.validation, classes));
        expect(Math.max(...counts) - Math.min(...counts)).toBeLessThanOrEqual(1);
      }
    }),
  );
});

test('the seed alone decides the split', () => {
  const held = (seed) => sorted(splitRows(100, 0.2, { seed }).validation);
  expect(held(1)).toEqual(held(1));
  expect(held(1)).not.toEqual(held(2));
});
