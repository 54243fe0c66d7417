// Scores of a classifier that exist only for a whole set of rows: a mean over batches is another
// number. Each is NaN where the rows cannot define it.

/** What a model said of one class, row by row, beside the truth. */
export interface Verdicts {
  /** 1 where the row belongs to the class. */
  actual: Uint8Array;
  /** 1 where the model put the row in it. */
  chosen: Uint8Array;
  /** Higher where the model is surer that it belongs. */
  confidence: Float32Array;
}

/** For classes that exclude each other. `outputs` holds row after row, of one number a class. */
export function classVerdicts(outputs: ArrayLike<number>, labels: ArrayLike<number>): Verdicts[] {
  const width = outputs.length / labels.length;
  const picks = likeliest(outputs, width);
  return Array.from({ length: width }, (_, at) => ({
    actual: Uint8Array.from(labels, (label) => Number(label === at)),
    chosen: Uint8Array.from(picks, (pick) => Number(pick === at)),
    confidence: column(outputs, width, at),
  }));
}

/** For `width` labels that are each present or absent. An output above `cut` means present. */
export function labelVerdicts(
  outputs: ArrayLike<number>,
  targets: ArrayLike<number>,
  width: number,
  cut: number,
): Verdicts[] {
  return Array.from({ length: width }, (_, at) => {
    const confidence = column(outputs, width, at);
    return {
      actual: Uint8Array.from(column(targets, width, at), (target) => Number(target > 0.5)),
      chosen: Uint8Array.from(confidence, (output) => Number(output > cut)),
      confidence,
    };
  });
}

/** The place of each row's largest number. */
export function likeliest(rows: ArrayLike<number>, width: number): Int32Array {
  return Int32Array.from({ length: rows.length / width }, (_, row) => {
    const start = row * width;
    let best = 0;
    for (let at = 1; at < width; at++) if (rows[start + at] > rows[start + best]) best = at;
    return best;
  });
}

function column(rows: ArrayLike<number>, width: number, at: number): Float32Array {
  return Float32Array.from({ length: rows.length / width }, (_, row) => rows[row * width + at]);
}

function count({ actual, chosen }: Verdicts) {
  let [members, picked, hits] = [0, 0, 0];
  for (let row = 0; row < actual.length; row++) {
    members += actual[row];
    picked += chosen[row];
    hits += actual[row] & chosen[row];
  }
  return { members, picked, hits };
}

export function recall(verdicts: Verdicts): number {
  const { hits, members } = count(verdicts);
  return hits / members;
}

/** A class that is never chosen scores 0, so that avoiding it does not pay. */
export function precision(verdicts: Verdicts): number {
  const { hits, members, picked } = count(verdicts);
  return members === 0 ? NaN : hits / Math.max(1, picked);
}

export function f1(verdicts: Verdicts): number {
  const { hits, members, picked } = count(verdicts);
  return members === 0 ? NaN : (2 * hits) / (members + picked);
}

/** The area under the ROC curve: the chance that a member outranks another row. Ties count half. */
export function auc({ actual, confidence }: Verdicts): number {
  const members = confidence.filter((_, row) => actual[row] === 1).sort();
  const others = confidence.filter((_, row) => actual[row] === 0).sort();
  let [below, notAbove, wins] = [0, 0, 0];
  for (const value of members) {
    while (others[below] < value) below++;
    while (others[notAbove] <= value) notAbove++;
    wins += (below + notAbove) / 2;
  }
  return wins / (members.length * others.length);
}

/** The mean of a score over the classes that define it, however rare each is. */
export function overClasses(classes: Verdicts[], score: (verdicts: Verdicts) => number): number {
  const scores = classes.map(score).filter((value) => !Number.isNaN(value));
  return scores.reduce((sum, value) => sum + value, 0) / scores.length;
}

export const balancedAccuracy = (classes: Verdicts[]) => overClasses(classes, recall);
