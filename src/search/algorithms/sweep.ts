/** What a sweep needs of a tree. The algorithms differ in where a b-value comes from. */
export interface SweptTree<Leaf> {
  /** The leaves at each depth. */
  readonly leaves: readonly (readonly Leaf[])[];
  readonly hMax: number;
  bValue(leaf: Leaf): number;
  /** Whether the leaf has had fewer than k evaluations. */
  needsEvaluation(leaf: Leaf): boolean;
  expand(leaf: Leaf): void;
}

/**
 * The loop of Algorithm 1 in Valko, Carpentier and Munos (2013), turned inside out: where the
 * paper evaluates a leaf, `resume` returns it, and the next call goes on from the next depth.
 */
export class Sweep {
  /** The depth to visit next. */
  h = 0;
  /** The last depth of this traversal. */
  end = -1;
  bMax = -Infinity;

  /** Runs until a leaf is to be evaluated, or to the end of one traversal. */
  resume<Leaf>(tree: SweptTree<Leaf>): Leaf | undefined {
    // b_max ← −∞; for h = 0 to min(depth(T), h_max)
    if (this.h > this.end) {
      this.bMax = -Infinity;
      this.h = 0;
      this.end = Math.min(tree.leaves.length - 1, tree.hMax);
    }
    while (this.h <= this.end) {
      // Among the leaves at depth h, select the one with the highest b-value: the first, on a tie.
      let selected: Leaf | undefined;
      let b = -Infinity;
      for (const leaf of tree.leaves[this.h++]) {
        const value = tree.bValue(leaf);
        if (value > b || selected === undefined) {
          selected = leaf;
          b = value;
        }
      }
      if (selected !== undefined && b >= this.bMax) {
        // If T < k, evaluate it. Otherwise add its K children, and b_max ← b.
        if (tree.needsEvaluation(selected)) return selected;
        tree.expand(selected);
        this.bMax = b;
      }
    }
    return undefined;
  }
}
