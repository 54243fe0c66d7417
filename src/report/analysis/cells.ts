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
}

/**
 * Every cell that arises when, trial by trial, cells are split until no two settings share one.
 * For the tree algorithms that is their tree, less the cells that they split without sampling.
 */
export function leavesOf(partition: Partition, settings: readonly Setting[]): Leaf[] {
  const root: Node = { cell: partition.root, from: 0, until: Infinity };
  const nodes = [root];
  const childHolding = ({ children }: Node, { point }: Setting) =>
    children?.find(({ cell }) => partition.contains(cell, point));

  for (const setting of settings) {
    const { id } = setting.trials[0];
    let node = root;
    for (let child; (child = childHolding(node, setting));) node = child;
    while (node.setting) {
      const cells = partition.split(node.cell);
      if (cells.length === 0) break;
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
