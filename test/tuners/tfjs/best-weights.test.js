import { expect, test } from 'vitest';
import { BestWeights } from '../../../tuners/tfjs/best-weights.js';

function keptOf(count, weights) {
  const kept = new BestWeights();
  const ids = [...Array(count).keys()];
  for (const id of ids) kept.add({ id, rank: -id, weights });
  return ids.filter((id) => kept.get(id));
}

test('only the best models are kept, and fewer when they are large', () => {
  expect(keptOf(100, [new Float32Array(1)])).toEqual([
    88, 89, 90, 91, 92, 93, 94, 95, 96, 97, 98, 99,
  ]);
  expect(keptOf(5, [new Uint8Array(100e6)])).toEqual([3, 4]);
  expect(keptOf(5, [new Uint8Array(300e6)])).toEqual([4]);
});
