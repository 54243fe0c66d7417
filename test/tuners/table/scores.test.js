import { expect, test } from 'vitest';
import { encodeTargets, score, trivialOutputs } from '../../../tuners/table/scores.js';

const classes = { task: 'classification', classes: ['a', 'b'] };
const amounts = { task: 'regression', center: 100, scale: 10 };

test('scores classes by log loss and accuracy', () => {
  const actual = encodeTargets(classes, Float64Array.of(0, 1, 1, 1), [0, 1, 2, 3]);
  const guess = trivialOutputs(classes, actual, 4);
  expect([...guess.subarray(0, 2)]).toEqual([0.25, 0.75]);
  expect(score(classes, guess, actual)).toEqual({
    log_loss: expect.closeTo(-(Math.log(0.25) + 3 * Math.log(0.75)) / 4, 6),
    accuracy: 0.75,
    auc: 0.5,
    balanced_accuracy: 0.5,
    recall_a: 0,
    recall_b: 1,
  });
});

test("scores amounts in the target's own units", () => {
  const actual = encodeTargets(amounts, Float64Array.of(80, 120), [0, 1]);
  expect(score(amounts, Float32Array.of(-1, 2), actual)).toEqual({
    rmse: expect.closeTo(Math.sqrt(50), 6),
    mae: 5,
    r2: expect.closeTo(1 - 50 / 400, 6),
  });
});
