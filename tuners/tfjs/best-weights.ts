import type { Outcome } from './trainer.js';

const MAX_MODELS = 12;
const MAX_BYTES = 256 * 2 ** 20;

interface Ranked extends Outcome {
  id: number;
  /** Lower is better. */
  rank: number;
}

/** The outcomes of the best few trials, so that the recommended model need not be trained again. */
export class BestWeights {
  #models: Ranked[] = [];

  /** It replaces an earlier run of the same trial. */
  add(model: Ranked): void {
    const models = (this.#models = this.#models.filter(({ id }) => id !== model.id));
    models.push(model);
    models.sort((a, b) => a.rank - b.rank);
    const bytes = () =>
      models.flatMap(({ weights = [] }) => weights).reduce((sum, part) => sum + part.byteLength, 0);
    while (models.length > MAX_MODELS || (models.length > 1 && bytes() > MAX_BYTES)) models.pop();
  }

  get(id: number): Outcome | undefined {
    return this.#models.find((model) => model.id === id);
  }
}
