import type { Weights } from './weights.js';

const MAX_MODELS = 12;
const MAX_BYTES = 256 * 2 ** 20;

interface Ranked {
  id: number;
  /** Lower is better. */
  rank: number;
  weights: Weights;
}

const sizeOf = (weights: Weights) => weights.reduce((sum, { byteLength }) => sum + byteLength, 0);

/** The weights of the best few trials, so that the recommended model need not be trained again. */
export class BestWeights {
  readonly #models: Ranked[] = [];

  add(model: Ranked): void {
    const models = this.#models;
    models.push(model);
    models.sort((a, b) => a.rank - b.rank);
    const bytes = () => sizeOf(models.flatMap(({ weights }) => weights));
    while (models.length > MAX_MODELS || (models.length > 1 && bytes() > MAX_BYTES)) models.pop();
  }

  get(id: number): Weights | undefined {
    return this.#models.find((model) => model.id === id)?.weights;
  }
}
