// For the training rows, `fit` logs precision, recall and R² as means over batches. These are those
// of the whole epoch, from the predictions that training made anyway.
import type { LayersModel, Tensor } from '@tensorflow/tfjs';
import type { Metrics } from '../../../src/search/types.js';
import { type Numbers, readNumbers } from '../data/rows.js';
import { tf } from '../host.js';
import { compiled } from './compiled.js';
import { compiledScores, MAX_NUMBERS, type NamedScore, scoreOf } from './named-scores.js';

/** What one output's loss was given. Each entry is a batch's targets and outputs. */
interface Batches {
  unread: Tensor[][];
  read: Numbers[][];
  numbers: number;
}

export class TrainingScores {
  readonly #scores: NamedScore[];
  readonly #batches = new Map<number, Batches>();

  /** From now on it sees each batch that the model is trained on. */
  constructor(private readonly model: LayersModel) {
    this.#scores = compiledScores(model);
    const { lossFunctions } = compiled(model);
    for (const output of new Set(this.#scores.map((score) => score.output))) {
      const batches: Batches = { unread: [], read: [], numbers: 0 };
      this.#batches.set(output, batches);
      const loss = lossFunctions[output];
      lossFunctions[output] = (...pair) => {
        const isTraining = tf.engine().state.gradientDepth > 0;
        if (isTraining) batches.unread.push(pair.map((side) => tf.keep(tf.cast(side, 'float32'))));
        return loss(...pair);
      };
    }
  }

  /** Takes the latest batches off the back end, and forgets the oldest beyond `MAX_NUMBERS`. */
  async read(): Promise<void> {
    for (const batches of this.#batches.values()) {
      const { unread, read } = batches;
      const all = await readNumbers(unread.flat());
      tf.dispose(unread.splice(0));
      batches.numbers += sizeOf(all);
      while (all.length > 0) read.push(all.splice(0, 2));
      while (batches.numbers > MAX_NUMBERS && read.length > 1)
        batches.numbers -= sizeOf(read.shift()!);
    }
  }

  /** The scores of the batches that were read since the last call. */
  endEpoch(): Metrics {
    const logs: Metrics = {};
    for (const score of this.#scores) {
      const { read } = this.#batches.get(score.output)!;
      if (read.length > 0) logs[score.name] = scoreOf(this.model, score, read);
    }
    for (const batches of this.#batches.values()) [batches.read, batches.numbers] = [[], 0];
    return logs;
  }

  dispose(): void {
    for (const { unread } of this.#batches.values()) tf.dispose(unread);
  }
}

function sizeOf(parts: Numbers[]): number {
  return parts.reduce((sum, { values }) => sum + values.length, 0);
}
