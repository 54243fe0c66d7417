import fc from 'fast-check';
import { expect, test } from 'vitest';
import { choice, float, int } from '../../src/browser.ts';
import { Partition } from '../../src/search/partition.ts';
import { anySpace, cubeOf, mixed } from '../space/spaces.js';

const partitionOf = (space, branching) => new Partition(cubeOf(space), branching);

function leavesOf(partition, cell = partition.root) {
  const children = partition.split(cell);
  return children.length > 0 ? children.flatMap((child) => leavesOf(partition, child)) : [cell];
}

test('children tile their parent, and hold their own points', () => {
  const path = fc.array(fc.nat(), { minLength: 12, maxLength: 12 });
  fc.assert(
    fc.property(anySpace, fc.integer({ min: 2, max: 5 }), path, (space, branching, turns) => {
      const partition = partitionOf(space, branching);
      let cell = partition.root;
      for (const turn of turns) {
        const d = partition.longestAxis(cell);
        const children = partition.split(cell);
        expect(children.length === 0).toBe(d < 0);
        if (d < 0) break;

        expect(children.length).toBeGreaterThan(1);
        expect([...children.map(({ low }) => low[d]), cell.high[d]]).toEqual([
          cell.low[d],
          ...children.map(({ high }) => high[d]),
        ]);
        for (const child of children) {
          expect(child.low[d]).toBeLessThan(child.high[d]);
          expect(child.low.with(d, 0)).toEqual(cell.low.with(d, 0));
          expect(child.high.with(d, 0)).toEqual(cell.high.with(d, 0));
          expect(partition.contains(child, child.point)).toBe(true);
        }
        const heirs = children.filter(({ point }) => point === cell.point);
        expect(heirs).toHaveLength(branching % 2);
        cell = children[turn % children.length];
      }
    }),
    { numRuns: 150 },
  );
});

test('the longest side is split, and the first among equals', () => {
  const partition = partitionOf({ a: float(0, 1), b: float(0, 1000), c: float(0, 1) });
  const axes = [];
  for (let cell = partition.root; axes.length < 30; cell = partition.split(cell)[axes.length % 3]) {
    axes.push(partition.longestAxis(cell));
  }
  expect(axes.join('')).toBe('012'.repeat(10));
});

test.each([2, 3, 4, 7])(
  'with K = %i, every discrete setting ends in exactly one leaf',
  (branching) => {
    const space = {
      kind: choice([...'abcdefghijk']),
      size: int(1, 20, { log: true, when: { kind: ['b', 'k'] } }),
      flag: choice([true, false]),
    };
    const partition = partitionOf(space, branching);
    const settings = leavesOf(partition).map(({ point }) =>
      JSON.stringify(partition.cube.decode(point)),
    );
    expect(settings).toHaveLength((9 + 2 * 20) * 2);
    expect(new Set(settings).size).toBe(settings.length);
  },
);

test('an inactive axis is never split', () => {
  const partition = partitionOf({ optimizer: mixed.optimizer, momentum: mixed.momentum });
  const [adam, sgd] = partition.split(partition.root);
  expect(partition.split(adam)).toEqual([]);
  expect(partition.split(sgd)).toHaveLength(3);
});

test.each([float(0, 1), float(1e9, 1e9 + 1), float(1e-300, 1e300, { log: true })])(
  'splitting %j stops while its values still differ',
  (x) => {
    const partition = partitionOf({ x });
    let depth = 0;
    for (
      let cells = partition.split(partition.root);
      cells.length > 0;
      cells = partition.split(cells[2])
    ) {
      expect(new Set(cells.map(({ point }) => partition.cube.decode(point).x)).size).toBe(3);
      expect(++depth).toBeLessThan(35);
    }
    expect(depth).toBeGreaterThan(10);
  },
);
