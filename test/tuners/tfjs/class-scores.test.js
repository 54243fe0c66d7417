import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  auc,
  balancedAccuracy,
  classVerdicts,
  f1,
  labelVerdicts,
  overClasses,
  precision,
  recall,
} from '../../../tuners/tfjs/class-scores.js';

test('each class is scored against the rest, and one without rows is left out', () => {
  const picks = [0, 0, 0, 1, 1, 3];
  const outputs = picks.flatMap((pick) => [0, 1, 2, 3].map((at) => (at === pick ? 0.7 : 0.1)));
  const classes = classVerdicts(outputs, [0, 0, 1, 1, 2, 0]);
  expect(classes.map(recall)).toEqual([2 / 3, 1 / 2, 0, NaN]);
  expect(classes.map(precision)).toEqual([2 / 3, 1 / 2, 0, NaN]);
  expect(overClasses(classes, f1)).toBeCloseTo(7 / 18, 12);
  expect(balancedAccuracy(classes)).toBeCloseTo(7 / 18, 12);
});

test('labels are each cut at the threshold', () => {
  const [first, second] = labelVerdicts([0.9, 0.9, 0.6, 0.2, 0.7, 0.1], [1, 1, 0, 1, 0, 1], 2, 0.5);
  expect([precision(first), recall(first), f1(first)]).toEqual([1 / 3, 1, 1 / 2]);
  expect([precision(second), recall(second), auc(second)]).toEqual([1, 1 / 3, NaN]);
});

test('AUC is the share of pairs in the right order, with ties as halves', () => {
  const row = fc.tuple(fc.integer({ min: -3, max: 3 }), fc.integer({ min: 0, max: 1 }));
  fc.assert(
    fc.property(fc.array(row, { minLength: 1 }), (rows) => {
      const [outputs, targets] = [0, 1].map((side) => rows.map((pair) => pair[side]));
      const of = (label) => outputs.filter((_, at) => targets[at] === label);
      const pairs = of(1).flatMap((high) => of(0).map((low) => (1 + Math.sign(high - low)) / 2));
      const expected = pairs.reduce((sum, win) => sum + win, 0) / pairs.length;
      expect(auc(labelVerdicts(outputs, targets, 1, 0)[0])).toBe(expected);
    }),
  );
});
