/** What the search is told after an epoch. */
export interface Point {
  step: number;
  score: number;
  lastStep: number;
}

/**
 * A trial's one curve, whose steps are the epochs of all its folds. It follows the first fold, and
 * then the mean of the folds that have ended, so each point forecasts the score and the last is it.
 */
export class Curve {
  readonly #ended: number[] = [];
  #steps = 0;

  constructor(private readonly folds: number) {}

  /** `score` is the fold's, should it end now. `left` is 0 in its last epoch. */
  add(score: number, { epochs, left }: { epochs: number; left: number }): Point {
    const ended = this.#ended;
    const later = this.folds - ended.length - 1;
    if (left === 0) ended.push(score);
    const step = ++this.#steps;
    return {
      step,
      score: ended.length > 0 ? mean(ended) : score,
      lastStep: step + left + later * epochs,
    };
  }
}

export function mean(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}
