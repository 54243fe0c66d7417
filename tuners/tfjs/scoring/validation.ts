// Scores a model on the whole validation set. `evaluate` takes the mean over batches, which for
// precision, R² or a root mean square is a different number at each batch size.
import type { LayersModel, Tensor } from '@tensorflow/tfjs';
import { InputError } from '../../../src/input/errors.js';
import type { Metrics } from '../../../src/search/types.js';
import { batchesOf, type Examples, isDataset } from '../data/datasets.js';
import { joinRows, type Numbers, readNumbers, toTensor } from '../data/rows.js';
import type { Fit, FoldData } from '../data/training-data.js';
import { tf } from '../host.js';
import { readValues } from '../isolation/sandbox.js';
import { compiled, type Measure, measuresOf } from './compiled.js';
import { MAX_NUMBERS, type NamedScore, namedScores, scoreOf } from './named-scores.js';

/** Each read waits for the GPU, so one is made for several batches. */
const BATCHES_PER_READ = 16;

/** For some rows, the targets of each of the model's outputs, and then those outputs. */
type Part = Numbers[];

/** As `evaluate` does, gives a column of targets its second axis and refuses a shape that does not fit. */
function standardized(rows: Examples, { model, fitOptions: { batchSize } }: Fit): Examples {
  const [xs, ys] = compiled(model).standardizeUserDataXY(rows.xs, rows.ys, true, batchSize);
  return { xs, ys };
}

export class Validation {
  readonly #model: LayersModel;
  readonly #source: FoldData['validation'];
  readonly #measures: Measure[];
  readonly #named: NamedScore[];
  /** False when a custom loss or metric works on a training batch alone. */
  #anyRows?: boolean;

  constructor(
    private readonly fit: Fit,
    source: FoldData['validation'],
    private readonly required: readonly string[],
  ) {
    this.#model = fit.model;
    this.#source = isDataset(source) ? source : standardized(source, fit);
    this.#measures = measuresOf(fit.model);
    this.#named = namedScores(fit.model, required);
  }

  /** Finds out before any training whether the rows in memory define the scores asked for. */
  async check(scored: Metrics): Promise<void> {
    const asked = this.#named.some(({ name }) => this.required.includes(name));
    if (asked && !isDataset(this.#source)) this.checkDefined({ ...(await this.run()), ...scored });
  }

  checkDefined(metrics: Metrics): void {
    const isMissed = ({ name }: NamedScore) => this.required.includes(name) && isNaN(metrics[name]);
    const missed = this.#named.find(isMissed);
    if (!missed || !Number.isFinite(metrics.val_loss)) return;
    const need =
      missed.kind === 'r2Score'
        ? 'targets that are quantities, and not all the same'
        : 'targets that are classes, with rows in and outside the class that it scores';
    throw new InputError(
      `${missed.name} cannot be worked out on the validation rows: it needs ${need}. ` +
        'Hold out more rows, or choose another metric.',
    );
  }

  /** The `val_` entries of an epoch's logs. */
  async run(): Promise<Metrics> {
    const sums = this.#measures.map(() => 0);
    const kept: Part[] = [];
    let rows = 0;
    const add = async (values: Tensor[], count: number) => {
      (await readValues(values)).forEach(([value], at) => (sums[at] += count * value));
      tf.dispose(values);
      rows += count;
    };
    for await (const part of this.#parts(add)) {
      if (this.#named.length > 0) kept.push(part);
      if (!this.#anyRows) continue;
      const values = tf.tidy(() => this.#measure(part.map((numbers) => toTensor(numbers))));
      await add(values, part[0].shape[0]);
    }

    const means = sums.map((sum) => Math.fround(sum / rows));
    const losses = means.slice(0, this.#model.outputs.length);
    const logs: Metrics = { val_loss: Math.fround(losses.reduce((sum, loss) => sum + loss)) };
    this.#measures.forEach(({ name }, at) => (logs[`val_${name}`] = means[at]));
    for (const score of this.#named) logs[score.name] = this.#score(score, kept);
    return logs;
  }

  /** The predictions, in as few parts as their shapes and `MAX_NUMBERS` allow. */
  async *#parts(addBatch: (values: Tensor[], rows: number) => Promise<void>): AsyncGenerator<Part> {
    const unread: Tensor[][] = [];
    let batches: Part[] = [];
    let [numbers, shapes] = [0, ''];
    const read = async () => {
      const tensors = unread.splice(0);
      const all = await readNumbers(tensors.flat());
      tf.dispose(tensors);
      batches.push(...tensors.map(({ length }) => all.splice(0, length)));
    };
    const join = () => batches[0].map((_, at) => joinRows(batches.map((batch) => batch[at])));

    for await (const batch of batchesOf(this.#source, this.fit)) {
      const tensors = await this.#predict(batch, addBatch);
      const rowShapes = tensors.map(({ shape }) => shape.slice(1)).join(';');
      if (numbers >= MAX_NUMBERS || (numbers > 0 && rowShapes !== shapes)) {
        await read();
        yield join();
        [batches, numbers] = [[], 0];
      }
      shapes = rowShapes;
      for (const { size } of tensors) numbers += size;
      if (unread.push(tensors) === BATCHES_PER_READ) await read();
    }
    if (numbers === 0) {
      throw new InputError('validationData has run out. It must start again for each epoch.');
    }
    await read();
    yield join();
  }

  /** Resolves to the targets and the outputs. It disposes of the batch. */
  async #predict(
    { xs, ys }: Examples,
    addBatch: (values: Tensor[], rows: number) => Promise<void>,
  ) {
    const tensors = tf.tidy(() => [
      ...ys.map((y) => tf.cast(y, 'float32')),
      ...[this.#model.predictOnBatch(xs)].flat(),
    ]);
    this.#anyRows ??= this.#takesAnyRows(tensors);
    if (!this.#anyRows) await addBatch(this.#measureAsTfjs([...xs, ...ys]), ys[0].shape[0]);
    tf.dispose([xs, ys]);
    return tensors;
  }

  #measure(tensors: Tensor[]): Tensor[] {
    const outputs = tensors.slice(tensors.length / 2);
    return this.#measures.map(({ apply, output }) =>
      tf.mean(apply(tensors[output], outputs[output])),
    );
  }

  #takesAnyRows(batch: Tensor[]): boolean {
    try {
      tf.tidy(() => void this.#measure(batch.map((tensor) => tf.concat([tensor, tensor]))));
      return true;
    } catch {
      return false;
    }
  }

  #measureAsTfjs(batch: Tensor[]): Tensor[] {
    const model = compiled(this.#model);
    model.makeTestFunction();
    // With several outputs, the results begin with a running total of their losses.
    return tf.tidy(() => model.testFunction(batch).slice(-this.#measures.length));
  }

  #score(score: NamedScore, parts: Part[]): number {
    const sides = [score.output, this.#model.outputs.length + score.output];
    return scoreOf(
      this.#model,
      score,
      parts.map((part) => sides.map((at) => part[at])),
    );
  }
}
