// Models as each version saved them, with what that version predicted. Never write these again.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { predict } from '../../../tuners/table/predict.js';
import { FIXTURES } from './tables.js';

test.each(['format-1/price', 'format-1/kind', 'format-2/price'])(
  '%s predicts as it did',
  async (model) => {
    const folder = join(FIXTURES, model);
    const stored = JSON.parse(readFileSync(join(folder, 'predictions.json'), 'utf8'));
    const { rows } = await predict(folder, join(folder, '../new.csv'));
    // Back ends round differently in the last digits.
    const near = (value) => (typeof value === 'number' ? expect.closeTo(value, 4) : value);
    expect(rows).toEqual(
      stored.map(({ prediction, probabilities }) => ({
        prediction: near(prediction),
        probabilities: probabilities && Object.values(probabilities).map(near),
      })),
    );
  },
);
