import seedrandom from 'seedrandom';

/** Row numbers to train on, and row numbers to judge by. */
export interface Split {
  train: number[];
  validation: number[];
}

export interface SplitOptions {
  seed: number;
  /** Each row's class. Given these, every part gets its share of every class. */
  classes?: ArrayLike<number | string>;
}

/** Holds out `fraction` of the rows, chosen at random. Neither part is ever empty. */
export function splitRows(rows: number, fraction: number, options: SplitOptions): Split {
  const held = Math.min(rows - 1, Math.max(1, Math.round(rows * fraction)));
  const heldBefore = (place: number) => Math.round((place * held) / rows);
  return deal(rows, options, (place) => heldBefore(place + 1) > heldBefore(place));
}

/** Splits for cross-validation: each row is held out in exactly one of them. */
export function foldRows(rows: number, folds: number, options: SplitOptions): Split[] {
  return Array.from({ length: folds }, (_, fold) =>
    deal(rows, options, (place) => place % folds === fold),
  );
}

/** Lines the rows up class by class, so that evenly spaced places are a stratified sample. */
function deal(rows: number, { seed, classes }: SplitOptions, isHeld: (place: number) => boolean) {
  const order = shuffled(rows, seed);
  const groups = new Map<unknown, number[]>();
  for (const row of order) {
    const group = groups.get(classes?.[row]);
    if (group) group.push(row);
    else groups.set(classes?.[row], [row]);
  }
  const held = new Uint8Array(rows);
  [...groups.values()].flat().forEach((row, place) => (held[row] = Number(isHeld(place))));
  return {
    train: order.filter((row) => !held[row]),
    validation: order.filter((row) => held[row]),
  };
}

export function shuffled(rows: number, seed: number): number[] {
  const random = seedrandom(`split ${seed}`);
  const order = Array.from({ length: rows }, (_, row) => row);
  for (let last = rows - 1; last > 0; last--) {
    const other = Math.floor(random() * (last + 1));
    [order[last], order[other]] = [order[other], order[last]];
  }
  return order;
}
