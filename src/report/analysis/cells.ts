import type { Setting } from '../../search/history.js';
import type { Cell, Partition } from '../../search/partition.js';

/** A cell of the partition, and the trial ids between which it was a leaf. */
export interface Leaf {
  cell: Cell;
  from: number;
  /** The id of the trial that split it, or Infinity. */
  until: number;
  /** The setting that lies in it, from that setting's first trial on. */
  setting?: Setting;
}

interface Node extends Leaf {
  children?: Node[];
  /** The axis along which it was split, and where each child starts on it. */
  axis?: number;
  starts?: number[];
}

/**
 * Every cell that arises when, trial by trial, cells are split until no two settings share one.
 * For the tree algorithms that is their tree, less the cells that they split without sampling.
 */
export function leavesOf(partition: Partition, settings: readonly Setting[]): Leaf[] {
  const root: Node = { cell: partition.root, from: 0, until: Infinity };
  const nodes = [root];
  const childHolding = ({ children, axis, starts }: Node, { point }: Setting) =>
    children?.findLast((_, i) => i === 0 || point[axis!] >= starts![i]);

  for (const setting of settings.toSorted((a, b) => a.trials[0].id - b.trials[0].id)) {
    const { id } = setting.trials[0];
    let node = root;
    for (let child; (child = childHolding(node, setting));) node = child;
    while (node.setting) {
      const axis = partition.longestAxis(node.cell);
      if (axis < 0) break;
      const cells = partition.split(node.cell, axis);
      node.axis = axis;
      node.starts = cells.map((cell) => partition.bounds(cell, axis)[0]);
      node.until = id;
      node.children = cells.map((cell) => ({ cell, from: id, until: Infinity }));
      nodes.push(...node.children);
      childHolding(node, node.setting)!.setting = node.setting;
      node = childHolding(node, setting)!;
    }
    node.setting ??= setting;
  }
  return nodes.filter(({ from, until }) => from < until);
}
